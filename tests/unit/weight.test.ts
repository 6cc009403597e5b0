import { expect, it } from 'vitest';
import { weightOf } from '../../src/findings/weight.ts';

it.each([
  [1, [], 0],
  [2, [], 2],
  [1, ['AGREE', 'AGREE'], 1],
  [1, ['CHALLENGE', 'DEFEND'], 1],
  [1, ['CHALLENGE'], -1],
  [3, ['AGREE', 'CHALLENGE', 'DEFEND'], 4],
])('%i reviewers and the moves %j weigh %i', (reviewers, moves, weight) => {
  expect(weightOf({ reviewers: Array(reviewers).fill('a'), exchanges: moves.map((move) => ({ move })) })).toBe(weight);
});
