import { posix } from 'node:path';
import type { Config } from '../config/schema.ts';
import type { Workspace } from '../engine/workflow.ts';
import { MusterError } from '../errors.ts';
import type { Repository } from '../git/repository.ts';
import { shellWord } from '../process/shell-word.ts';
import { oneLine } from '../text/printable.ts';
import { findGates } from './find-gates.ts';
import type { GateResult, TestCounts } from './gate.ts';
import { findProjects } from './projects/find-projects.ts';
import { narrowScript } from './projects/narrow-script.ts';
import { runGate } from './run-gate.ts';

export interface TestRun {
  outcome: GateResult['outcome'];
  errors: string;
  /** Null when the project has no way to run tests. */
  command: string | null;
  failures: string[];
  tests?: TestCounts;
}

/** The command that runs just these test files, or else every test. Null if the project has none. */
export function testCommandFor(repo: Repository, config: Config, files: readonly string[]): string | null {
  const paths = [...new Set(files.map(checkedPath))];
  const narrow = paths.length > 0 ? narrowed(repo, config, paths) : undefined;
  if (narrow) return narrow;
  const whole = findGates(repo, config).filter(({ kind }) => kind === 'test');
  return whole.length > 1 ? whole.map(({ command }) => `(${command})`).join(' && ') : (whole[0]?.command ?? null);
}

/** Always runs them: a stored result proves nothing about a test that was just written. */
export async function runTests({ repo }: Workspace, config: Config, files: readonly string[]): Promise<TestRun> {
  const command = testCommandFor(repo, config, files);
  if (command === null) {
    const errors = 'No test command was found. Set gates.test or gates.test_file in .muster/config.toml.';
    return { outcome: 'could-not-run', errors, command, failures: [] };
  }
  const { outcome, errors, failures, tests } = await runGate(command, repo.root, config.gates.timeout_seconds);
  return { outcome, errors, command, failures, tests };
}

function narrowed(repo: Repository, { gates }: Config, paths: readonly string[]): string | undefined {
  if (gates.test_file?.trim()) return filled(gates.test_file.trim(), paths);
  if (gates.test_file !== undefined) return undefined;
  if (gates.test !== undefined && !/^(npm|pnpm|yarn|bun)( run)? test$/.test(gates.test.trim()))
    return narrowScript(gates.test.trim(), paths, 'npx --no-install');
  return findProjects(repo)
    .map(({ testsOf }) => testsOf?.(paths))
    .find(Boolean);
}

function filled(template: string, paths: readonly string[]): string {
  const words = paths.map(shellWord).join(' ');
  if (!template.includes('{files}')) return `${template} ${words}`;
  const line = template.replace(/(?<=^|\s)(["'])\{files\}\1(?=\s|$)/g, '{files}');
  // Inside the template's own quotes, ours would protect nothing.
  const odd = paths.find((path) => shellWord(path) !== path);
  if (odd && /["'`].*\{files\}/s.test(line.replace(/"[^"{]*"|'[^'{]*'/g, '')))
    throw new MusterError(
      `gates.test_file has {files} inside quotes, where "${odd}" is not safe. Rename that file, or move {files} out of the quotes.`,
    );
  return line.replaceAll('{files}', () => words);
}

function checkedPath(file: string): string {
  const path = posix.normalize(file);
  // Any part may come first once a command has changed folder. A leading @ names a file of options.
  if (/^[/@]|^\.\.?(\/|$)|(^|\/)-|(^|\/)@[^/]*$|\p{Cc}/u.test(path))
    throw new MusterError(
      `"${oneLine(file)}" cannot be run as a test file. Give a path inside the repository, from its root, that does not look like an option.`,
    );
  return path;
}
