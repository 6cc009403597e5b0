import { expect, it } from 'vitest';
import { tierAfter } from '../../src/tasks/record-gate.ts';
import { assignments } from '../../src/workflows/implement/assignments.ts';

const wavesOf = (...steps) =>
  assignments({ files: [], steps: steps.map(([files, ...after]) => ({ files: files.split(' '), after })) }).map(
    (wave) => wave.map((part) => part.steps.map((at) => at + 1).join('+')),
  );

it('gives a small plan to one coder', () => {
  expect(wavesOf(['a b'], ['c'])).toEqual([['1+2']]);
});

it('runs separate steps at once, and chains those that share an order, a file or a folder', () => {
  expect(wavesOf(['a b'], ['c d'], ['e', 1])).toEqual([['1', '2'], ['3']]);
  expect(wavesOf(['a b'], ['b c'], ['d e'], ['c'])).toEqual([['1', '3'], ['2'], ['4']]);
  expect(wavesOf(['src/a.js b c'], ['src d'], ['srcs e'])).toEqual([['1', '3'], ['2']]);
});

it('climbs a tier after two failures, or four in eco, and stays at the council', () => {
  expect([1, 2, 3, 4, 9].map((n) => tierAfter('sonnet', n, false)).join()).toBe('sonnet,opus,opus,council,council');
  expect([3, 4, 8, 11, 12].map((n) => tierAfter('haiku', n, true)).join()).toBe('haiku,sonnet,opus,opus,council');
});
