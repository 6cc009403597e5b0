import { runChecks } from '../../findings/checks/run-checks.ts';
import { isSerious } from '../../findings/finding.ts';
import { weakenedTests } from '../../gates/weakened-tests.ts';
import type { ChangedFile } from '../../git/changed-file.ts';

/** What is wrong with an agent's change, as far as its diff alone shows. */
export function changeFaults(change: readonly ChangedFile[]): string[] {
  // The mark that excuses a line is the user's to give.
  const unexcused = change.map((file) => ({
    ...file,
    hunks: file.hunks.map((hunk) => ({
      ...hunk,
      lines: hunk.lines.map((line) => line.replaceAll('muster:allow', '')),
    })),
  }));
  const added = runChecks(unexcused)
    .filter(
      (claim) =>
        /:(conflict|debugger)$/.test(claim.reviewer) || (claim.reviewer === 'check:secret' && isSerious(claim)),
    )
    .map(({ path, line, title }) => `The change adds a fault at ${path}:${line}: ${title.replace(/\.$/, '')}.`);
  return [...weakenedTests(change), ...added];
}
