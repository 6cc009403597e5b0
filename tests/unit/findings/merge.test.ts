import { expect, test } from 'vitest';
import { groupClaims } from '../../../src/findings/merge.ts';

const place = (path, line) => ({ path, line, endLine: line, side: 'new' });
const CHANGE = place('clock.js', 8);
const UNITS = 'elapsed() now returns milliseconds, but the caller still takes seconds, so the timeout fires at once.';
const claim = (reviewer, at, why, cause?) => ({ reviewer, ...at, title: 'A defect', why, cause });
const grouped = (...claims) =>
  groupClaims(claims)
    .map((group) =>
      group
        .map(({ reviewer }) => reviewer)
        .sort()
        .join('+'),
    )
    .sort();

const atChange = claim(
  'a',
  CHANGE,
  'The timeout takes seconds, and elapsed() now returns milliseconds: it fires at once.',
);
const atCaller = claim('b', place('poll.js', 40), UNITS, CHANGE);

test('a defect that is reported at the change, and at the caller that cites the change, is one finding', () => {
  expect(grouped(atChange, atCaller)).toEqual(['a+b']);
  expect(grouped(atCaller, atChange)).toEqual(['a+b']);
});

test('other defects of the cited line, other causes and second callers stay apart', () => {
  expect(grouped({ ...atChange, why: 'The user name is logged with its password.' }, atCaller)).toEqual(['a', 'b']);
  expect(grouped(atChange, { ...atCaller, cause: place('clock.js', 30) })).toEqual(['a', 'b']);
  expect(grouped({ ...atChange, reviewer: 'b' }, atCaller)).toEqual(['b', 'b']);
  expect(grouped(atChange, atCaller, claim('c', place('retry.js', 5), UNITS, CHANGE))).toHaveLength(2);
});
