import type { TestCounts } from './gate.ts';

/** Summaries that put each number before its word: vitest, jest, pytest, cargo and mocha. */
const WORDED =
  /^ *Tests:? +\d+ |^(=+ )?\d+ (passed|failed|skipped|errors?)\b.* in [\d.]+s|^test result: |^ +\d+ (passing|failing|pending)( \(|$)/;

/** The totals that test runners print, summed over all that ran. Nothing where none does. */
export function countTests(lines: readonly string[]): TestCounts | undefined {
  let counts: TestCounts | undefined;
  const add = (passed: number, failed: number, skipped: number): void => {
    counts ??= { passed: 0, failed: 0, skipped: 0 };
    counts.passed += passed;
    counts.failed += failed;
    counts.skipped += skipped;
  };
  for (const [at, line] of lines.entries()) {
    const sum = (pattern: RegExp, text = line): number =>
      [...text.matchAll(pattern)].reduce((total, [, amount]) => total + Number(amount), 0);
    const ofTotal = (total: number, failed: number, skipped: number): void =>
      add(Math.max(0, total - failed - skipped), failed, skipped);
    if (/^[#ℹ] (pass|fail|cancelled|skipped|todo) +\d+$/.test(line)) {
      add(sum(/pass +(\d+)/g), sum(/(?:fail|cancelled) +(\d+)/g), sum(/(?:skipped|todo) +(\d+)/g));
    } else if (WORDED.test(line)) {
      add(sum(/(\d+) pass/g), sum(/(\d+) (?:fail|error)/g), sum(/(\d+) (?:skipped|ignored|pending|todo|xfailed)/g));
    } else if (/^Ran \d+ tests? in /.test(line)) {
      const verdict = lines[at + 2] ?? '';
      const failed = sum(/(?:(?<!expected )failures|errors)=(\d+)/g, verdict);
      ofTotal(sum(/Ran (\d+)/g), failed, sum(/(?:skipped|expected failures)=(\d+)/g, verdict));
    } else if (/Tests run: \d+, Failures: \d+, Errors: \d+, Skipped: \d+$/.test(line)) {
      ofTotal(sum(/run: (\d+)/g), sum(/(?:Failures|Errors): (\d+)/g), sum(/Skipped: (\d+)/g));
    } else if (/^\d+ tests? completed, /.test(line)) {
      ofTotal(sum(/^(\d+)/g), sum(/(\d+) failed/g), sum(/(\d+) skipped/g));
    }
  }
  return counts;
}
