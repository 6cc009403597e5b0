import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Request } from '../../engine/workflow.ts';
import { fromRoot } from '../../git/from-root.ts';
import type { Repository } from '../../git/repository.ts';

interface Sorted {
  ref?: string;
  paths: string[];
  /** Requirements in the user's own words. */
  text: string;
}

/** Two or three dots with a name on at least one side, unlike "../lib" or "wait...". */
const RANGE = /^(\S*[^./\s])?\.{2,3}[^./\s]\S*$/;

/** Words are a target and paths where they all can be. A sentence is requirements. */
export function sortWords(repo: Repository, { cwd, words, paths }: Request): Sorted {
  const inRepo = (path: string): string => fromRoot(repo, cwd, path);
  const isPath = (word: string): boolean =>
    /^\S*\*\S*$/.test(word) || existsSync(resolve(cwd, word)) || existsSync(resolve(repo.root, word));
  const isPhrase = (word: string): boolean => /\s/.test(word) && !isPath(word);
  const isStray = (word: string): boolean => !isPath(word) && !isPhrase(word);

  const [first = '', ...others] = words;
  const named = first !== '' && (RANGE.test(first) || repo.commitOf(first.replace(/\.{2,3}$/, '')) !== null);
  const unnamed = named ? others : words;
  if (unnamed.filter(isStray).length > 1) {
    return { ref: named ? first : undefined, paths: paths.map(inRepo), text: unnamed.join(' ') };
  }
  // A lone stray first word is taken for a mistyped ref, so that the error says so, unless it names a deleted file.
  const hasRef = named || (first !== '' && isStray(first) && !wasPath(repo, inRepo(first)));
  const rest = hasRef ? others : words;
  return {
    ref: hasRef ? first : undefined,
    paths: [...rest.filter((word) => !isPhrase(word)), ...paths].map(inRepo),
    text: rest.filter(isPhrase).join('\n'),
  };
}

function wasPath(repo: Repository, path: string): boolean {
  return Boolean(repo.tryGit(['--literal-pathspecs', 'rev-list', '-1', 'HEAD', '--', path]));
}
