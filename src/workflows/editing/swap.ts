import type { Repository } from '../../git/repository.ts';
import { setFiles } from '../../git/set-files.ts';

/** One agent's edit: these files, between two pins. The pins may differ in other files too. */
export interface Change {
  before: string;
  after: string;
  files: string[];
}

/** Undoes a change on disk. Gives the files that someone else has edited since, which stay as they are. */
export function takeOut(repo: Repository, { before, after, files }: Change, alsoKnown: string[] = []): string[] {
  if (files.length === 0) return [];
  const known = [after, ...alsoKnown];
  const { foreign } = setFiles(repo, before, files, known);
  if (foreign.length === 0) return [];
  const rest = files.filter((path) => !foreign.includes(path));
  return [...foreign, ...takeOut(repo, { before, after, files: rest }, alsoKnown)];
}

/** Puts a change on disk, or just `some` of its files. Where someone else has edited one since, gives those instead. */
export function putIn(repo: Repository, { before, after, files }: Change, some: string[] = files): string[] {
  return some.length === 0 ? [] : setFiles(repo, after, some, [before]).foreign;
}
