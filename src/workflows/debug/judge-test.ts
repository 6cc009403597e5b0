import type { GateReport } from '../../gates/gate.ts';
import type { TestRun } from '../../gates/test-command.ts';

const CANNOT_LOAD =
  /SyntaxError|IndentationError|ImportError|ModuleNotFoundError|ERR_MODULE_NOT_FOUND|Cannot find (?:module|package)|Failed to resolve import|\[build failed\]|could not compile|COMPILATION ERROR/g;

/**
 * Why this run of a test does not show the bug, if it does not. `suite` is the baseline, where a new test could only be
 * run along with all the others.
 */
export function whyNoProof(run: TestRun, symptom: string, suite?: GateReport): string | undefined {
  if (run.outcome === 'pass') return 'it passes';
  if (run.outcome === 'timeout') return 'it ran out of time, which may or may not be the bug';
  if (run.outcome === 'could-not-run') return 'it could not be run';
  const broken = run.errors.match(CANNOT_LOAD) ?? [];
  if (broken.length > 0 && !broken.some((words) => symptom.toLowerCase().includes(words.toLowerCase()))) {
    return `it fails with "${broken[0]}", which the symptom does not mention`;
  }
  const red = suite?.gates.filter(({ kind, outcome }) => kind === 'test' && outcome !== 'pass') ?? [];
  const known = red.flatMap(({ failures }) => failures);
  const addsNothing = red.length > 0 && run.failures.every((name) => known.includes(name));
  return addsNothing ? 'the tests were already failing, and it adds no failure' : undefined;
}
