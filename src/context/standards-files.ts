import { posix } from 'node:path';
import picomatch from 'picomatch';
import type { ContextSource } from './standards-budget.ts';
import type { StandardsReader } from './standards-reader.ts';

/** The first group is the folder that the file governs: the one above `.claude` or `.github`. */
const INSTRUCTIONS = /^(?:(.*?)\/)??(?:REVIEW\.md|AGENTS\.md|(?:\.claude\/)?CLAUDE\.md|\.cursorrules|\.windsurfrules)$/;
const CONTRIBUTING = /^(?:(.*?)\/)??(?:\.github\/)?CONTRIBUTING\.md$/i;

export function governs(folder: string, path: string): boolean {
  return folder === '' || path === folder || path.startsWith(`${folder}/`);
}

/** The conventional files that govern any of `paths`, outer folders first. */
export function conventionFiles(
  reader: StandardsReader,
  revision: string,
  paths: readonly string[],
): { instructions: ContextSource[]; contributing: ContextSource[] } {
  const find = (pattern: RegExp): ContextSource[] => {
    const folders = new Map<string, string>();
    for (const file of reader.files(revision)) {
      const match = pattern.exec(file);
      if (match === null) continue;
      const folder = match[1] ?? '';
      if (folder === '' || paths.some((path) => governs(folder, path))) folders.set(file, folder);
    }
    // REVIEW.md is written for reviewers, so it is the first of its folder.
    const rank = ({ title, folder }: ContextSource): number =>
      folder.length * 2 + (title.endsWith('REVIEW.md') ? 0 : 1);
    return reader
      .read(revision, [...folders.keys()])
      .map((source) => ({ ...source, folder: folders.get(source.title) ?? '' }))
      .sort((a, b) => rank(a) - rank(b));
  };
  return { instructions: find(INSTRUCTIONS), contributing: find(CONTRIBUTING) };
}

/** What `review.references` names: files, folders or globs. */
export function referencedFiles(
  reader: StandardsReader,
  revision: string,
  references: readonly string[],
): { sources: ContextSource[]; warnings: string[] } {
  const files = reader.files(revision);
  const sources: ContextSource[] = [];
  const warnings: string[] = [];
  for (const reference of references) {
    const name = posix.normalize(reference).replace(/^\/|\/$/g, '') || '.';
    const fits = picomatch(name, { dot: true });
    const paths = files.filter((file) => governs(name, file) || fits(file));
    const found = reader.read(revision, paths);
    sources.push(...found);
    if (found.length > 0 || paths.some((path) => reader.hasLeft(path))) continue;
    warnings.push(
      `review.references names "${reference}", but the base has no such text file: correct the path, or merge the file first.`,
    );
  }
  return { sources, warnings };
}
