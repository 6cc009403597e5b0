import { fileRole } from '../../context/file-role.ts';
import { MusterError } from '../../errors.ts';
import { gateErrors } from '../../gates/compare-gates.ts';
import type { GateReport } from '../../gates/gate.ts';
import { runGates } from '../../gates/run-gates.ts';
import { runTests } from '../../gates/test-command.ts';
import { weakenedTests } from '../../gates/weakened-tests.ts';
import { pathsBetween } from '../../git/snapshot.ts';
import { listSome } from '../../text/count.ts';
import { commandsOf } from '../editing/baseline.ts';
import { changeFaults } from '../editing/change-faults.ts';
import { changeOf } from '../editing/change-text.ts';
import { keepPatch } from '../editing/keep-patch.ts';
import { editedMeanwhile, leftBranch, type Refusal } from '../editing/land-change.ts';
import { pin } from '../editing/pinned-code.ts';
import { type Change, putIn, takeOut } from '../editing/swap.ts';
import { type Implementing, union } from './implementing.ts';

/** `change` is what the gates vouch for. */
export type Checked =
  (Refusal & { gates?: GateReport }) | { errors?: undefined; gates: GateReport; change: Change; proven: string[] };

/** Holds the work on disk to the baseline. Whatever the result, the work stays there. */
export function checkWork(implementing: Implementing, key: string): Checked {
  const { flow, baseline } = implementing;
  const what = baseline.gates.length > 0 ? `Run the gates: ${commandsOf(baseline.gates)}` : 'Check the change';
  return flow.exec(key, what, async () => {
    try {
      return await check(implementing);
    } catch (error) {
      // Such as a test whose name cannot go on a command line. That fails this attempt, and not the run.
      if (error instanceof MusterError) return { errors: [error.message] };
      throw error;
    }
  });
}

async function check(implementing: Implementing): Promise<Checked> {
  const { flow, config, baseline, options, books } = implementing;
  const { repo } = flow;
  const obstacle = leftBranch(flow, baseline) ?? putBack(implementing);
  if (obstacle) return obstacle;
  const changeNow = (): Change => {
    const after = pin(repo);
    const files = pathsBetween(repo, baseline.origin, after).filter((path) => books.files.includes(path));
    return { before: baseline.origin, after, files };
  };
  const change = changeNow();
  if (change.files.length === 0) return { errors: ['Every edit has been undone, so nothing is implemented.'] };
  const faults = changeFaults(changeOf(repo, change.before, change.after, change.files));
  if (faults.length > 0) return { errors: faults };
  const loosened = weakenedTests(changeOf(repo, change.before, change.after, books.strays));
  if (loosened.length > 0) {
    const error = `The gates can prove nothing, since tests were weakened outside the scope. ${loosened.join(' ')}`;
    return { errors: [error], blocked: true };
  }

  const proven = options.regression ? await failingWithout(implementing, change) : [];
  if ('errors' in proven) return proven;
  // A stored result leaves in place what the last build made, which is of other code.
  const fresh = baseline.gates.some(({ kind }) => kind === 'build');
  const timeoutSeconds = config.gates.timeout_seconds;
  const gates = await runGates(flow, baseline.gates, { timeoutSeconds, run: flow.run.id, fresh });
  const worse = gateErrors(gates, baseline.report);
  if (worse) return { errors: [worse], gates };
  const run = proven.length > 0 ? await runTests(flow, config, proven) : undefined;
  if (run && run.outcome !== 'pass') {
    return { errors: [`The regression test ${listSome(proven)} does not pass with the change:\n${run.errors}`], gates };
  }
  // A gate may have formatted the files.
  return { gates, change: changeNow(), proven };
}

/** The coders' tests that fail once the rest of the change is taken off the disk. */
async function failingWithout(implementing: Implementing, change: Change): Promise<string[] | Refusal> {
  const { flow, config, baseline, folder, books } = implementing;
  const { repo, store, run } = flow;
  const named = union(...books.turns.map(({ report }) => report?.tests ?? []));
  const tests = named.filter((path) => change.files.includes(path) && repo.listFiles(change.after).has(path));
  if (tests.length === 0) {
    return { errors: ['A regression test is required. Add or extend a test file, and name it in `tests`.'] };
  }
  const fix = { ...change, files: change.files.filter((path) => fileRole(path) !== 'test') };
  if (fix.files.length === 0) return { errors: ['Only tests have changed, so nothing has been fixed.'] };

  keepPatch(repo, folder, `${run.id}.fix`, fix);
  store.notes.set(swapKey(implementing), fix);
  const failing: string[] = [];
  let edited: Refusal | undefined;
  try {
    const foreign = takeOut(repo, fix);
    if (foreign.length > 0) return editedMeanwhile(foreign);
    const builds = baseline.gates.filter(({ kind }) => kind === 'build');
    const options = { timeoutSeconds: config.gates.timeout_seconds, run: run.id, fresh: true };
    if (builds.length > 0) await runGates(flow, builds, options);
    for (const path of tests) {
      const { outcome } = await runTests(flow, config, [path]);
      if (outcome === 'fail' || outcome === 'timeout') failing.push(path);
    }
  } finally {
    edited = putBack(implementing);
  }
  if (edited) return edited;
  return failing.length > 0
    ? failing
    : { errors: [`The test ${listSome(tests)} does not fail without the change, so it proves nothing.`] };
}

function swapKey({ flow }: Implementing): string {
  return `swapped:${flow.run.id}:${flow.repo.root}`;
}

/** Returns to the disk a fix that was taken off it, by this process or by one that was killed. */
function putBack(implementing: Implementing): Refusal | undefined {
  const { repo, store } = implementing.flow;
  const fix = store.notes.get<Change>(swapKey(implementing));
  if (!fix) return undefined;
  // File by file, so that one that someone has edited does not keep the others off the disk.
  const foreign = fix.files.flatMap((path) => putIn(repo, fix, [path]));
  store.notes.delete(swapKey(implementing));
  return foreign.length > 0 ? editedMeanwhile(foreign) : undefined;
}
