import { posix } from 'node:path';
import { groupBy } from '../../group-by.ts';

/** For each test that has one, the changed file that it is about: its namesake, else the import most like it. */
export function testSubjects(
  tests: readonly string[],
  code: readonly string[],
  imports: (path: string) => readonly string[],
): Map<string, string> {
  const changed = new Set(code);
  const namesakes = groupBy(code, stemOf);
  const testers = groupBy(tests.flatMap(imports), (path) => path);
  const subjects = new Map<string, string>();
  for (const test of tests) {
    const imported = imports(test).filter((path) => changed.has(path));
    const named = namesakes.get(stemOf(test)) ?? [];
    const words = new Set(wordsOf(test));
    const isLike = (path: string): boolean => wordsOf(path).some((word) => words.has(word));
    // What many tests import is their scaffolding.
    const own = imported.filter((path) => isLike(path) || (testers.get(path)?.length ?? 0) <= 3);
    const score = (path: string): number =>
      (named.includes(path) ? 3 : 0) +
      (imported.includes(path) ? 2 : 0) +
      wordsOf(path).filter((word) => words.has(word)).length +
      1 / (1 + (testers.get(path)?.length ?? 0));
    const [best] = [...named, ...own].map((path) => ({ path, rank: score(path) })).sort((a, b) => b.rank - a.rank);
    if (best) subjects.set(test, best.path);
  }
  return subjects;
}

function stemOf(path: string): string {
  const name = posix.basename(path).split('.')[0] ?? '';
  return name.replace(/^test_|[_-](tests?|spec)$|(Tests?|Spec|IT)$/, '').toLowerCase();
}

function wordsOf(path: string): string[] {
  const words = path.replace(/\.\w+$/, '').toLowerCase();
  return words.split(/[^\p{L}\d]+/u).filter((word) => word !== '' && word !== 'src');
}
