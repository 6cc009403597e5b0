import { posix } from 'node:path';
import type { Target } from '../git/target-types.ts';
import type { ContextSource } from './standards-budget.ts';
import type { StandardsReader } from './standards-reader.ts';

const PROJECT = /^openspec\/(config\.ya?ml|project\.md)$/;
const SPEC = /^openspec\/specs\/.+\.md$/;
const ACTIVE_CHANGE = /^openspec\/changes\/(?!archive\/)[^/]+\/.+\.md$/;
/** Too common in paths and in the names of changes to show a relation. */
const NOISE = new Set('openspec spec change src lib app test index main add update fix remove the and for'.split(' '));

/** OpenSpec's documents, split by whether they bear on the changed paths. The closest come first. */
export function openSpecFiles(
  reader: StandardsReader,
  target: Target,
  paths: readonly string[],
): { related: ContextSource[]; others: ContextSource[] } {
  const read = (revision: string, pattern: RegExp, kind: ContextSource['kind']): ContextSource[] => {
    const files = reader.files(revision).filter((file) => pattern.test(file));
    return reader.read(revision, files, kind);
  };
  const changedWords = new Set(paths.flatMap(wordsOf));
  const closeness = ({ title, text }: ContextSource): number => {
    const folder = `${title.split('/').slice(0, 3).join('/')}/`;
    if (paths.some((path) => path === title || path.startsWith(folder))) return 100;
    const sharedWords = wordsOf(posix.dirname(title)).filter((word) => changedWords.has(word)).length;
    return sharedWords + (paths.some((path) => text.includes(path)) ? 10 : 0);
  };
  // The trusted documents are read first, so that a change's own cannot use up the limits.
  const project = read(target.trusted, PROJECT, 'standard');
  const specs = read(target.trusted, SPEC, 'standard');
  const ranked = [...read(target.head, ACTIVE_CHANGE, 'background'), ...specs]
    .map((source) => ({ source, score: closeness(source) }))
    .sort((a, b) => b.score - a.score);
  return {
    related: [...project, ...ranked.filter(({ score }) => score > 0).map(({ source }) => source)],
    others: ranked.filter(({ score }) => score === 0).map(({ source }) => source),
  };
}

function wordsOf(path: string): string[] {
  return path
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u)
    .map((word) => word.replace(/s$/, ''))
    .filter((word) => word.length > 2 && !NOISE.has(word));
}
