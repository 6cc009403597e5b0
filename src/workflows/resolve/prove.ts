import { fileRole } from '../../context/file-role.ts';
import { MusterError } from '../../errors.ts';
import { runGates } from '../../gates/run-gates.ts';
import { runTests } from '../../gates/test-command.ts';
import { weakenedTests } from '../../gates/weakened-tests.ts';
import { overlayTree } from '../../git/overlay.ts';
import { workingTree } from '../../git/snapshot.ts';
import { clip } from '../../text/clip.ts';
import { listSome } from '../../text/count.ts';
import { changeFaults } from '../editing/change-faults.ts';
import { changeOf } from '../editing/change-text.ts';
import { holdGates, type Standard } from '../editing/hold-gates.ts';
import { editedMeanwhile, type Refusal } from '../editing/land-change.ts';
import { pin } from '../editing/pinned-code.ts';
import { putIn } from '../editing/swap.ts';
import { needsCare } from './needs-care.ts';
import { type Attempt, changeIn, fixesOf, type Passed, type Resolving, type Wave } from './resolving.ts';

const MOST_FAILURE = 2000;

/** All that can be shown of a fix by reading its diff and running it. Starts with it off the disk, and leaves it in. */
export async function proveFix(
  resolving: Resolving,
  wave: Wave,
  attempt: Attempt,
  standard: Standard,
): Promise<Passed | Refusal> {
  const { flow, plan, start } = resolving;
  const { repo } = flow;
  const { files } = attempt;
  const fixes = fixesOf(attempt);
  const change = changeOf(repo, wave.before, wave.after, files);
  const meanwhile = wave.strays.length > 0 ? [`Outside every scope, ${listSome(wave.strays)} changed too.`] : [];
  if (files.length === 0) return { errors: ['A fix was reported, but no file in its scope changed.', ...meanwhile] };
  const faults = changeFaults(change);
  if (faults.length > 0) return { errors: faults };
  const loosened = meanwhile.length > 0 ? weakenedTests(changeOf(repo, start.origin, wave.after, wave.strays)) : [];
  if (loosened.length > 0) {
    const error = `The gates can prove nothing, since tests were weakened outside every scope. ${loosened.join(' ')}`;
    return { errors: [error], blocked: true };
  }

  const offered = start.hasTests ? [...new Set(fixes.flatMap(({ tests }) => tests))] : [];
  const alone = overlayTree(repo, wave.before, wave.after, files);
  const absent = offered.filter((path) => !repo.listFiles(alone).has(path));
  if (absent.length > 0) {
    return { errors: [`The regression test ${listSome(absent)} does not exist, or is another resolver's.`] };
  }
  const care = needsCare(change);
  const untested = fixes.filter(({ tests }) => tests.length === 0);
  const [careless] =
    care && offered.length === 0 ? untested : untested.filter(({ decision }) => decision === 'careful-fix');
  if (careless && start.hasTests && files.some((path) => fileRole(path) === 'code')) {
    const error = `The fix for ${careless.finding} is a careful one${care ? `, since ${care}` : ''}, and names no regression test.`;
    return { errors: [error] };
  }

  const without = workingTree(repo);
  try {
    const tests = await failWithoutFix(resolving, wave, attempt, offered);
    if ('errors' in tests) return tests;
    const edited = putIn(repo, changeIn(wave, attempt));
    if (edited.length > 0) return editedMeanwhile(edited);
    const trial = await holdGates(flow, plan.config, start, standard);
    if (trial.errors) return { errors: [...trial.errors, ...meanwhile] };
    const run = offered.length > 0 ? await runTests(flow, plan.config, offered) : undefined;
    if (run && run.outcome !== 'pass') {
      return { errors: [`The regression test ${listSome(offered)} does not pass with the fix:\n${run.errors}`] };
    }
    return { without, alone: pin(repo, alone), careful: care !== undefined, gates: trial.gates, tests };
  } catch (error) {
    // Such as a test whose name cannot go on a command line. That fails this fix, and not the run.
    if (error instanceof MusterError) return { errors: [error.message] };
    throw error;
  }
}

/** Runs each offered test on the old code, with only the attempt's test files in place. */
async function failWithoutFix(
  { flow, plan, start }: Resolving,
  wave: Wave,
  attempt: Attempt,
  offered: readonly string[],
): Promise<Passed['tests'] | Refusal> {
  if (offered.length === 0) return [];
  const testFiles = attempt.files.filter((path) => fileRole(path) === 'test');
  const edited = putIn(flow.repo, changeIn(wave, attempt), testFiles);
  if (edited.length > 0) return editedMeanwhile(edited);
  // Tests may read what the build leaves, and the resolver may have built its fix.
  const builds = start.gates.filter(({ kind }) => kind === 'build');
  const options = { timeoutSeconds: plan.config.gates.timeout_seconds, run: flow.run.id, fresh: true };
  if (builds.length > 0) await runGates(flow, builds, options);
  const tests: Passed['tests'] = [];
  for (const path of offered) {
    const { outcome, errors } = await runTests(flow, plan.config, [path]);
    if (outcome === 'pass') return { errors: [`The test ${path} passes without the fix, so it proves nothing.`] };
    if (outcome === 'could-not-run') return { errors: [`The test ${path} could not be run:\n${errors}`] };
    tests.push({
      path,
      failure: outcome === 'timeout' ? 'It ran out of time.' : clip(errors || 'No output.', MOST_FAILURE),
    });
  }
  return tests;
}
