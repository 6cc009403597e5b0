import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Flow } from '../../engine/flow.ts';
import { isMusterError } from '../../errors.ts';
import { MOST_SARIF_MEGABYTES, parseSarif } from '../../findings/sarif/parse-sarif.ts';
import { joinClaims, type Reviewed, runClaims, type ToolClaims } from '../../findings/sarif/run-claims.ts';
import { diffFiles } from '../../git/diff.ts';
import { markLeftOut } from '../../git/left-out.ts';
import type { Repository } from '../../git/repository.ts';
import { pathsBetween, workingTree } from '../../git/snapshot.ts';
import { type CommandResult, runCommand } from '../../process/run-command.ts';
import { listSome } from '../../text/count.ts';
import { oneLine } from '../../text/printable.ts';
import { readUserFile } from '../../text/read-user-file.ts';
import { maskSecrets } from '../../text/secrets.ts';
import type { ReviewPlan } from './plan.ts';

type Linter = ReviewPlan['config']['review']['linters'][number];

const MOST_BYTES = MOST_SARIF_MEGABYTES * 1024 * 1024;
const LAST_WORDS = 300;
/** Far more is masked than is shown, so that no secret is cut before it is recognised. */
const STDERR_READ = 64 * 1024;

/** The configured linters' results on the changed lines. One that fails costs a warning, not the review. */
export function runLinters(flow: Flow, plan: ReviewPlan): ToolClaims {
  const { linters } = plan.config.review;
  if (linters.length === 0) return joinClaims([]);
  // A linter runs its config as code, and a pull request's is a stranger's.
  if (plan.target.pull) return skipped(linters, "a pull request's code is not run");
  const names = listSome(linters.map(({ name }) => name));
  return flow.exec('linters', `Running linters: ${names}`, () => lintAll(flow.repo, plan));
}

async function lintAll(repo: Repository, { target, config }: ReviewPlan): Promise<ToolClaims> {
  const { linters, exclude } = config.review;
  const differing = (): string[] => pathsBetween(repo, target.head, workingTree(repo));
  const before = differing();
  if (before.length > 0)
    return skipped(linters, `the files on disk are not the reviewed ones (${listSome(before, 3)})`);
  const change = diffFiles(repo, target.base, target.head, target.paths);
  markLeftOut(repo, target, change, exclude);
  const parts: ToolClaims[] = [];
  for (const linter of linters) parts.push(await lint({ repo, head: target.head, change }, linter));
  const after = new Set(differing());
  const edited = change.map(({ path }) => path).filter((path) => after.has(path));
  if (edited.length > 0)
    parts.push(warning(`${listSome(edited, 3)} changed while the linters ran, so their lines may be off.`));
  return joinClaims(parts);
}

async function lint(
  reviewed: Reviewed,
  { name, command, timeout_seconds: timeoutSeconds }: Linter,
): Promise<ToolClaims> {
  const folder = mkdtempSync(join(tmpdir(), 'muster-lint-'));
  const file = join(folder, 'results.sarif');
  try {
    const options = { cwd: reviewed.repo.root, timeoutSeconds, env: { MUSTER_SARIF: file }, mostBytes: MOST_BYTES };
    const ran = await runCommand(command, options);
    if (!ran.timedOut) return resultsOf(reviewed, name, ran, file);
    return warning(
      `The linter ${name} was stopped after ${timeoutSeconds} s, with no results. Raise its timeout_seconds.`,
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function resultsOf(reviewed: Reviewed, name: string, ran: CommandResult, file: string): ToolClaims {
  const ending = `The linter ${name} ${ran.status === null ? 'was killed' : `exited with status ${ran.status}`}`;
  const said = oneLine(maskSecrets(ran.stderr.slice(-STDERR_READ))).slice(-LAST_WORDS);
  const failed = (problem: string): ToolClaims => warning(`${ending}. ${problem}${said && ` It said: ${said}`}`);
  const inFile = existsSync(file);
  if (!inFile && Buffer.byteLength(ran.stdout) > MOST_BYTES)
    return failed(`Its output is over ${MOST_SARIF_MEGABYTES} MB. Have it check fewer files.`);
  try {
    const json = inFile ? readUserFile(file, 'MUSTER_SARIF', MOST_SARIF_MEGABYTES) : withoutBanner(ran.stdout);
    const runs = parseSarif(json, 'Its output');
    const parts = runs.map((run) => runClaims(reviewed, run, name));
    // A status other than 0 usually means "I found something". With nothing found, it means a failure.
    const unexplained = ran.status === null || (ran.status !== 0 && !runs.some(({ results }) => results?.length));
    return unexplained
      ? { ...joinClaims([...parts, failed('Results may be missing.')]), finished: [] }
      : joinClaims(parts);
  } catch (error) {
    if (!isMusterError(error)) throw error;
    return failed(error.message);
  }
}

/** `npm run` and its kin print lines of their own around the tool's. */
function withoutBanner(stdout: string): string {
  const start = stdout.search(/^\{/m);
  const end = stdout.lastIndexOf('}');
  return start >= 0 && end > start ? stdout.slice(start, end + 1) : stdout;
}

function skipped(linters: readonly Linter[], reason: string): ToolClaims {
  const names = listSome(linters.map(({ name }) => name));
  return warning(`Linters were skipped (${names}): ${reason}. Run them yourself and give the results with --sarif.`);
}

function warning(text: string): ToolClaims {
  return { claims: [], warnings: [text] };
}
