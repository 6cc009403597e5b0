import { expect, test } from 'vitest';
import { compareGates, describeGates, gateErrors } from '../../src/gates/compare-gates.ts';
import { countTests } from '../../src/gates/count-tests.ts';
import { readFailures } from '../../src/gates/read-failures.ts';
import { seeded } from '../support/random.ts';

/** Each takes a number that stands for whatever varies between runs: lines, times and temporary folders. */
const OUTPUTS = {
  'node spec': [
    (n) =>
      `▶ cart\n  ✔ adds (1ms)\n  ✖ totals (${n}.1ms)\n✖ cart (${n}ms)\nℹ pass 1\nℹ fail 1\n✖ failing tests:\n✖ totals (${n}ms)`,
    ['cart > totals', 'cart'],
    [1, 1, 0],
  ],
  tap: [(n) => `ok 1 - a\nnot ok ${n} - gives 404\nnot ok 3 - later # TODO`, ['gives 404']],
  vitest: [
    (n) =>
      ` FAIL  a.test.ts > cart > totals\n ❯ a.test.ts:${n}:3\n FAIL  b.test.ts [ b.test.ts ]\n      Tests  1 failed | 2 passed | 1 skipped (4)`,
    ['a.test.ts > cart > totals', 'b.test.ts'],
    [2, 1, 1],
  ],
  jest: [
    (n) =>
      `FAIL a.test.js (${n} s)\n  ● cart › totals\nSummary of all failing tests\nFAIL a.test.js\n  ● cart › totals\nTests:       1 failed, 3 passed, 4 total`,
    ['a.test.js cart › totals'],
    [3, 1, 0],
  ],
  mocha: [
    (n) => `    1) totals\n\n  2 passing (${n}ms)\n  1 failing\n\n  1) cart\n       totals:\n     Error: no`,
    ['cart totals'],
    [2, 1, 0],
  ],
  pytest: [
    (n) =>
      `t/test_a.py:${n}: AssertionError\nFAILED t/test_a.py::test_x[1] - assert ${n}\n==== 1 failed, 2 passed in 0.${n}s ====`,
    ['t/test_a.py::test_x[1]'],
    [2, 1, 0],
  ],
  go: [
    (n) => `--- FAIL: TestSum (0.${n}s)\n    a_test.go:${n}: got 1\nFAIL\tshop/a\t0.${n}s\nFAIL\tshop/b [build failed]`,
    ['TestSum', 'shop/a', 'shop/b [build failed]'],
  ],
  'go vet': [(n) => `# shop\n./a.go:${n}:2: undefined: x`, ['./a.go undefined: x']],
  cargo: [
    (n) => `test a::sum ... FAILED\ntest result: FAILED. 4 passed; 1 failed; 2 ignored; finished in 0.${n}s`,
    ['a::sum'],
    [4, 1, 2],
  ],
  rustc: [(n) => `error[E0308]: mismatched types\n --> src/a.rs:${n}:5`, ['src/a.rs error[E0308]: mismatched types']],
  maven: [
    (n) =>
      `[ERROR] Tests run: 3, Failures: 1, Errors: 0, Skipped: 0, Time elapsed: ${n} s <<< FAILURE! -- in a.BTest\n[ERROR] a.BTest.sum -- Time elapsed: ${n} s <<< FAILURE!\n[ERROR] Tests run: 3, Failures: 1, Errors: 0, Skipped: 0`,
    ['a.BTest.sum'],
    [2, 1, 0],
  ],
  gradle: [
    (n) => `BTest > sum() FAILED\n    Error at BTest.java:${n}\n3 tests completed, 1 failed`,
    ['BTest > sum()'],
    [2, 1, 0],
  ],
  tsc: [(n) => `src/a.ts(${n},3): error TS2304: Cannot find name 'x'.`, ["src/a.ts TS2304: Cannot find name 'x'."]],
  eslint: [
    (n) =>
      `src/a.js\n  ${n}:1  error  'x' is not defined  no-undef\n  9:1  warning  Long  max-len\n✖ 2 problems (1 error, 1 warning)`,
    ["src/a.js error 'x' is not defined no-undef"],
  ],
  biome: [
    (n) => `src/a.ts:${n}:7 lint/style/useConst  FIXABLE  ━━━━━━\nsrc/b.ts format ━━━━━━`,
    ['src/a.ts lint/style/useConst', 'src/b.ts format'],
  ],
  'an unknown tool': [
    (n) => `checking\nERROR in /tmp/x${n}/out after ${n}ms\nmake: *** [Makefile:${n}: test] Error 1`,
    ['ERROR in <tmp> after #ms'],
  ],
};

test.each(Object.entries(OUTPUTS))('%s: failures keep their names from run to run', (_, [output, names, counts]) => {
  for (const n of [7, 123]) {
    const lines = output(n).split('\n');
    expect(readFailures(lines).map(({ name }) => name)).toEqual(names);
    const counted = countTests(lines);
    expect(counted && Object.values(counted)).toEqual(counts);
  }
});

const report = (outcome, failures = [], more = {}) => ({
  tree: 't',
  touched: [],
  gates: [{ kind: 'test', command: 'make test', outcome, failures, errors: 'output', milliseconds: 1, ...more }],
});
const counts = (passed, failed) => ({ tests: { passed, failed, skipped: 0 } });
const NONE = { tree: 't', touched: [], gates: [] };

test.each([
  ['a pass turns red', report('pass'), report('fail'), false],
  ['a red gate starts to hang', report('fail', ['a']), report('timeout'), false],
  ['a gate can no longer run', report('pass'), report('could-not-run'), false],
  ['a gate is dropped', report('pass'), NONE, false],
  ['no test runs any more', report('pass', [], counts(3, 0)), report('pass', [], counts(0, 0)), false],
  ['a red suite stops early', report('fail', ['a'], counts(5, 1)), report('fail', ['a'], counts(2, 1)), false],
  ['a tool was never installed', report('could-not-run'), report('could-not-run'), true],
])('%s', (_, before, now, ok) => {
  expect(compareGates(before, now).ok).toBe(ok);
  if (now !== NONE) expect(gateErrors(now, before) === '').toBe(ok);
});

test('with no gates, or none that could run, nothing is validated', () => {
  for (const each of [NONE, report('could-not-run')]) {
    expect(compareGates(each, each)).toMatchObject({ ok: true, validated: false });
    expect(describeGates(each)).toContain('nothing was validated');
  }
});

test('a red gate is worse exactly when some failure occurs more often', () => {
  const random = seeded(5);
  const some = () => Array.from({ length: 1 + random.int(4) }, () => random.pick(['a', 'b', 'c']));
  const times = (names, name) => names.filter((each) => each === name).length;
  for (let round = 0; round < 200; round++) {
    const [before, now] = [some(), some()];
    const ok = now.every((name) => times(now, name) <= times(before, name));
    expect(compareGates(report('fail', before), report('fail', now)).ok).toBe(ok);
  }
});
