import { stripVTControlCharacters } from 'node:util';
import { fullDisk, isDiskFull, NO_SPACE } from '../process/full-disk.ts';
import { type CommandResult, runCommand } from '../process/run-command.ts';
import { clip } from '../text/clip.ts';
import { printable } from '../text/printable.ts';
import { maskSecrets } from '../text/secrets.ts';
import { countTests } from './count-tests.ts';
import type { GateResult } from './gate.ts';
import { type Failure, readFailures } from './read-failures.ts';

type Verdict = Omit<GateResult, 'kind' | 'command' | 'source' | 'tree' | 'touched'>;

/** No watching, no colour, and no bytecode, which litters the tree and can outlive an edit made in the same second. */
const ENV = { CI: 'true', NO_COLOR: '1', PYTHONDONTWRITEBYTECODE: '1' };
const MOST_BYTES = 4 * 2 ** 20;
const LONGEST_LINE = 400;
const MOST_ERRORS = 6000;
const LINES_PER_FAILURE = 25;
const LAST_LINES = 40;
const NOISE =
  /^\s*$|node:(internal|async_hooks)|^\s*(at .*node_modules|duration_ms:|ok \d+ |# Subtest:|✔|✓|(---|\.\.\.)$)/;
const NEVER_STARTED =
  /^\S*(sh|make)(\[\d+\])?: .*(not found|No such file or directory)$|^\S*python[\d.]*: No module named|Missing script:|No rule to make target \S+\. +Stop|npx canceled|no such command: /m;
const NOT_INSTALLED =
  /Cannot find (module|package) ['"](?![./]|<root>)|No module named|Failed to (resolve import|load url) "?(?![./"])|Could not resolve (dependencies|all)|could not be resolved|no required module provides|missing go\.sum entry|failed to (download|get `)|no matching package named|error TS(2688|7016)|(sh|make): .*not found$/m;

/** Runs one command in a folder, and reads its output. */
export async function runGate(
  command: string,
  cwd: string,
  timeoutSeconds: number,
  env: Record<string, string> = {},
): Promise<Verdict> {
  const ran = await runCommand(command, { cwd, timeoutSeconds, env: { ...ENV, ...env }, mostBytes: MOST_BYTES });
  const { status, milliseconds } = ran;
  const output = maskSecrets(stripVTControlCharacters(`${ran.stdout}\n${ran.stderr}`))
    .replaceAll(`file://${cwd}/`, './')
    .replaceAll(`'${cwd}/`, "'./")
    .replaceAll(`${cwd}/`, '')
    .replaceAll(cwd, '<root>');
  const lines = output.split(/\r\n?|\n/).map((line) => printable(clip(line.trimEnd(), LONGEST_LINE)));
  const tests = countTests(lines);
  if (status === 0 && !ran.timedOut) return { outcome: 'pass', status, milliseconds, errors: '', failures: [], tests };
  const text = lines.join('\n');
  // Stored as a failure, this would count against the code for as long as it stays the same.
  if (NO_SPACE.test(text) && isDiskFull(cwd)) throw fullDisk(`\`${maskSecrets(command)}\` could not write`);
  const outcome = outcomeOf(ran, text, tests !== undefined && tests.passed + tests.failed > 0);
  const failures = readFailures(lines);
  return {
    outcome,
    status,
    milliseconds,
    errors: excerpt(lines, failures),
    failures: outcome === 'fail' ? failures.map(({ name }) => name) : [],
    tests,
    lacksDependency: NOT_INSTALLED.test(text) || undefined,
  };
}

function outcomeOf({ status, timedOut }: CommandResult, text: string, ranTests: boolean): GateResult['outcome'] {
  if (timedOut) return 'timeout';
  return !ranTests && (status === 126 || status === 127 || NEVER_STARTED.test(text)) ? 'could-not-run' : 'fail';
}

/** What follows each failure, then the end, where most tools explain. Passing tests would crowd those out. */
function excerpt(lines: readonly string[], failures: readonly Failure[]): string {
  const telling = lines.map((line, at) => ({ line, at })).filter(({ line }) => !NOISE.test(line));
  const end = telling.slice(-LAST_LINES);
  const near = new Set(
    failures.slice(0, 100).flatMap(({ at }) => Array.from({ length: LINES_PER_FAILURE }, (_, step) => at + step)),
  );
  const textOf = (rows: typeof telling): string => rows.map(({ line }) => line).join('\n');
  const early = textOf(telling.slice(0, -LAST_LINES).filter(({ at }) => near.has(at)));
  const last = textOf(end).slice(early ? -MOST_ERRORS / 2 : -MOST_ERRORS);
  return early ? `${clip(early, MOST_ERRORS - last.length - 3)}\n…\n${last}` : last;
}
