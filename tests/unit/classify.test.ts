import { expect, it } from 'vitest';
import { classOf } from '../../src/findings/classify.ts';
import { seeded } from '../support/random.ts';

const hunk = (oldStart, newStart, lines) => ({
  oldStart,
  newStart,
  oldCount: lines.filter((line) => line[0] !== '+').length,
  newCount: lines.filter((line) => line[0] !== '-').length,
  lines,
});
const HUNKS = {
  'a.ts': [
    hunk(10, 10, [' a', '-b', '+c', '+d', ' e']),
    hunk(50, 51, [' f', '-g', ' h']),
    hunk(90, 90, [' }', '-gone() {}', ' z']),
  ],
  'a.py': [hunk(20, 20, ['     a()', '-    b()', ' ']), hunk(60, 59, ['     a()', '-def gone():', '-    b()', ' '])],
  'run.sh': [],
};
const FUNCTIONS = {
  'a.ts': [
    [1, 30],
    [32, 38],
    [40, 70],
    [80, 90],
  ],
  'a.py': [
    [1, 20],
    [40, 59],
  ],
  'run.sh': [[1, 9]],
};
const change = {
  file: (path) => HUNKS[path] && { path, hunks: HUNKS[path] },
  functions: (path) => FUNCTIONS[path].map(([line, endLine]) => ({ line, endLine })),
};
const place = (path, line, side = 'new') => ({ path, line, endLine: line, side });
const classAt = (finding) => classOf({ severity: 'high', confidence: 80, ...finding }, change);

it.each([
  ['an added line', place('a.ts', 12), 'blocking'],
  ['a range over an added line', { ...place('a.ts', 5), endLine: 11 }, 'blocking'],
  ['a deleted line', place('a.ts', 51, 'old'), 'blocking'],
  ['a changed cause', { ...place('b.ts', 1), cause: place('a.ts', 11) }, 'blocking'],
  ['an unchanged cause', { ...place('b.ts', 1), cause: place('a.ts', 10) }, 'pre-existing'],
  ["a hunk's context", place('a.ts', 13), 'should-fix'],
  ['a function with an addition', place('a.ts', 28), 'should-fix'],
  ['a function with a pure deletion', place('a.ts', 68), 'should-fix'],
  ['old lines of a touched function', place('a.ts', 39, 'old'), 'should-fix'],
  ['a function that lost its unbraced tail', place('a.py', 2), 'should-fix'],
  ['a function whose neighbour was deleted', place('a.ts', 81), 'pre-existing'],
  ['an unbraced function whose neighbour was deleted', place('a.py', 41), 'pre-existing'],
  ['an untouched function', place('a.ts', 35), 'pre-existing'],
  ['a mode change', place('run.sh', 1), 'pre-existing'],
  ['a mode change cited as the cause', { ...place('run.sh', 1), cause: place('run.sh', 1) }, 'blocking'],
])('classes a finding on %s', (_, finding, expected) => {
  expect(classAt(finding)).toBe(expected);
});

it('makes a suggestion of anything minor or unsure, wherever it is', () => {
  const random = seeded(1);
  for (let round = 0; round < 200; round++) {
    const finding = place(random.pick(['a.ts', 'a.py', 'b.ts']), 1 + random.int(95), random.pick(['new', 'old']));
    expect(classAt({ ...finding, severity: 'low' })).toBe('suggestion');
    expect(classAt({ ...finding, confidence: random.int(80) })).toBe('suggestion');
    expect(classAt(finding)).not.toBe('suggestion');
  }
});
