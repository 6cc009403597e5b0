import { describe, expect, it } from 'vitest';
import { borda, shownTo } from '../../src/workflows/council/borda.ts';
import { causeOf, resultOf } from '../../src/workflows/debug/converge.ts';
import { checkHypotheses } from '../../src/workflows/debug/hypothesise.ts';
import { whyNoProof } from '../../src/workflows/debug/judge-test.ts';
import { seeded } from '../support/random.ts';

describe("the council's count", () => {
  const ballotsOf = (...lines) => lines.map(([voter, ...ranking]) => ({ voter, ranking }));
  const order = (scores) => scores.map(({ candidate }) => candidate).join('');

  it("prefers everyone's second choice to a divisive favourite", () => {
    const scores = borda([...'abcde'], ballotsOf('acbde', 'bacde', 'cabde', 'dbcea', 'ebcda'));
    expect(order(scores)).toBe('bcade');
    expect(scores.map(({ points }) => points)).toEqual([3.5, 3.25, 2.5, 2, 1.25]);
  });

  it('gives no advantage to a member who cast no ballot, and settles a tie by seat', () => {
    expect(borda([...'abc'], ballotsOf('abc', 'bca')).map(({ points }) => points)).toEqual([2, 1.5, 1]);
    expect(order(borda([...'abc'], ballotsOf('abc', 'bca', 'cab')))).toBe('abc');
  });

  it('ignores own votes and the order of ballots, and never punishes a better ranking', () => {
    for (let seed = 0; seed < 300; seed++) {
      const { int, shuffle, pick } = seeded(seed);
      const members = [...'abcde'].slice(0, 3 + int(3));
      const voters = shuffle(members).slice(int(2));
      const ballots = voters.map((voter) => ({ voter, ranking: shuffle(shownTo(members, members.indexOf(voter))) }));
      const scores = borda(members, ballots);
      expect([...order(scores)].sort()).toEqual(members);
      const vain = ballots.map(({ voter, ranking }) => ({ voter, ranking: [voter, ...ranking] }));
      expect(borda(members, shuffle(vain))).toEqual(scores);

      const raise = (who, { voter, ranking }) => ({ voter, ranking: [who, ...ranking.filter((each) => each !== who)] });
      const winner = scores[0].candidate;
      expect(borda(members, ballots.with(0, raise(winner, ballots[0])))[0].candidate).toBe(winner);
      const favourite = pick(members);
      const unanimous = ballots.map((ballot) => raise(favourite, ballot));
      expect(borda(members, unanimous)[0].points).toBe(members.length - 1);
      expect(borda(members, unanimous).find(({ candidate }) => candidate === favourite).points).toBe(
        members.length - 1,
      );
    }
  });

  it('shows each proposal once in each position', () => {
    const members = [...'abcde'];
    const shown = members.map((_, seat) => shownTo(members, seat));
    for (let at = 0; at < 4; at++) expect(shown.map((list) => list[at]).sort()).toEqual(members);
  });
});

describe('hypotheses', () => {
  const RIVALS = [
    'The loop in total() starts at index 1 and skips the first item.',
    'The loop in total() stops early and skips the last item.',
    'total() multiplies the price by a count that is missing from the item.',
  ];
  const check = (claims, refuted = []) =>
    checkHypotheses({ hypotheses: claims.map((claim) => ({ claim, test: 'Read it.' })) }, refuted);

  it('takes rivals about one function', () => {
    expect(check(RIVALS).faults).toEqual([]);
  });

  it('drops a rewording, and one that was refuted', () => {
    const again = 'The first item is skipped because the total() loop is starting from index 1.';
    expect(check([...RIVALS, again])).toMatchObject({
      faults: [expect.stringContaining('hypotheses[3]')],
      report: { length: 3 },
    });
    expect(check(RIVALS, [again])).toMatchObject({ faults: { length: 2 }, report: { length: 2 } });
  });

  it('wants three to five', () => {
    expect(check([])).toMatchObject({ faults: { length: 1 }, report: undefined });
    expect(check([...RIVALS, 'A stale cache.', 'Wrong currency.', 'Bad rounding.'])).toMatchObject({
      faults: { length: 1 },
      report: { length: 5 },
    });
  });
});

describe('converging', () => {
  const at = (line) => [{ path: 'a.js', line, endLine: line, side: 'new', quote: 'x' }];
  const result = (status, evidence) =>
    resultOf('h1', { claim: 'c', test: 't' }, { report: { status, reasoning: 'r', evidence, files: [] } });
  const [confirmed, refuted, open] = [result('confirmed', at(3)), result('refuted', at(5)), result('open', [])];
  const winner = (line) => ({ cause: 'w', change: 'x', evidence: at(line) });

  it('leaves open what has no evidence or no report', () => {
    const failed = resultOf('h1', { claim: 'c', test: 't' }, { failure: 'died' });
    const statuses = [result('confirmed', []), result('refuted', []), failed].map(({ status }) => status);
    expect(statuses).toEqual(['open', 'open', 'open']);
  });

  it.each([
    ['all is settled', [confirmed, refuted], true, undefined, 'high'],
    ['two confirm the same line, as does the council', [confirmed, confirmed], true, winner(3), 'high'],
    ['it was not reproduced', [confirmed, refuted], false, undefined, 'medium'],
    ['two confirm different lines', [confirmed, result('confirmed', at(9))], true, undefined, 'medium'],
    ['the council disagrees', [confirmed], true, winner(9), 'medium'],
    ['it was not reproduced and one is open', [open, confirmed], false, undefined, 'low'],
    ['only the council has a cause', [refuted], true, winner(3), 'low'],
    ['nothing is confirmed', [refuted, open], true, undefined, undefined],
  ])('rates the cause when %s', (_, results, isReproduced, council, confidence) => {
    expect(causeOf(results, isReproduced, council)?.confidence).toBe(confidence);
  });
});

it('takes a failure for a reproduction only when it can be the bug', () => {
  const failing = (errors, failures = ['new']) => ({ outcome: 'fail', errors, failures, command: 'x' });
  const red = { gates: [{ kind: 'test', outcome: 'fail', failures: ['old'] }] };
  expect(whyNoProof(failing('0 !== 10'), 'wrong total')).toBeUndefined();
  expect(whyNoProof(failing('SyntaxError: x'), 'saving throws a SyntaxError')).toBeUndefined();
  expect(whyNoProof(failing('', ['old', 'new']), 'wrong total', red)).toBeUndefined();
  expect(whyNoProof(failing('SyntaxError: x'), 'wrong total')).toContain('SyntaxError');
  expect(whyNoProof(failing('', ['old']), 'wrong total', red)).toContain('already failing');
  expect(whyNoProof({ ...failing(''), outcome: 'timeout' }, 'wrong total')).toContain('time');
});
