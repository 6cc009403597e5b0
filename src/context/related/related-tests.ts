import { posix } from 'node:path';
import { groupBy } from '../../group-by.ts';
import { listSome } from '../../text/count.ts';
import { fileRole } from '../file-role.ts';
import { nearestTo } from '../imports/file-index.ts';
import { languageOf } from '../language.ts';
import type { ChangedSource } from './changed-source.ts';
import { shownPath } from './shown.ts';

const MOST_TESTS = 4;
/** So that `fileRole` need not look at every path. */
const MAY_BE_TEST = /test|spec|e2e|cy\.|IT\./i;

/** Finds a file's tests by their names, and joins them to those that are known to use it. */
export class RelatedTests {
  private readonly bySubject: Map<string, string[]>;

  constructor(
    paths: Iterable<string>,
    private readonly isTouched: (path: string) => boolean,
  ) {
    const tests = [...paths].filter((path) => MAY_BE_TEST.test(path) && fileRole(path) === 'test');
    this.bySubject = groupBy(tests, subjectOf);
  }

  /** One entry or none. `users` are the files that import the source or use what changed in it. */
  entry({ file, lines, edits }: ChangedSource, users: readonly string[]): string[] {
    if (fileRole(file.path) !== 'code') return [];
    const named = nearestTo(file.path, this.bySubject.get(subjectOf(file.path)) ?? []);
    const tests = [...new Set([...named, ...users.filter((path) => fileRole(path) === 'test')])];
    const state = (touched: boolean): string => (touched ? 'changed too' : 'not changed');
    const items = tests.map((path) => `${shownPath(path)} (${state(this.isTouched(path))})`);
    const inline = file.path.endsWith('.rs') ? lines.indexOf('#[cfg(test)]') + 1 : 0;
    if (inline > 0) items.unshift(`its own, from line ${inline} (${state(edits.some(({ line }) => line >= inline))})`);
    return items.length === 0 ? [] : [`${shownPath(file.path)}: ${listSome(items, MOST_TESTS)}`];
  }
}

/** The same for cart.py and test_cart.py, or Cart.java and CartTest.java. */
function subjectOf(path: string): string {
  const name = posix.basename(path, posix.extname(path)).replace(/^test_|[._-](tests?|spec|cy)$|(Tests?|Spec|IT)$/, '');
  return `${languageOf(path)} ${name.toLowerCase()}`;
}
