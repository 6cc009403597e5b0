import { fileRole } from '../../context/file-role.ts';
import { pathsBetween } from '../../git/snapshot.ts';
import { scopeMatcher } from '../../tasks/scope.ts';
import { clip } from '../../text/clip.ts';
import { listSome } from '../../text/count.ts';
import { oneLine } from '../../text/printable.ts';
import { leftBranch } from '../editing/land-change.ts';
import { pin } from '../editing/pinned-code.ts';
import { type Assignment, assignments } from './assignments.ts';
import { coderFor } from './coder.ts';
import { escalate, rungOf } from './escalate.ts';
import { type Implementing, type Setback, type Turn, union } from './implementing.ts';
import { widenTask } from './run-task.ts';

export const MOST_WIDENINGS = 5;

interface Result extends Turn {
  part: Assignment;
  failure?: string;
}

/** Has coders carry out the plan, wave by wave. False if the run has stopped. */
export function writeCode(implementing: Implementing): boolean {
  for (const wave of assignments(implementing.plan)) {
    const results = askCoders(implementing, wave, []);
    // One at a time from here on, since a wider scope may no longer be apart from the others.
    if (!results?.every((result) => seeThrough(implementing, result, []))) return false;
  }
  return true;
}

/** Sends the whole change back to one coder. False if the run has stopped. */
export function repair(implementing: Implementing, setback: Setback): boolean {
  const { plan, books } = implementing;
  if (!escalate(implementing, setback)) return false;
  const whole = { steps: plan.steps.map((_, at) => at), scope: books.scope };
  const [result] = askCoders(implementing, [whole], setback.errors) ?? [];
  return result !== undefined && seeThrough(implementing, result, setback.errors, setback.stage);
}

/** Hands a part out again until a coder has changed something and asks for nothing. */
function seeThrough(
  implementing: Implementing,
  first: Result,
  errors: readonly string[],
  stage: Setback['stage'] = 'coding',
): boolean {
  let hasEdited = false;
  for (let result = first; ; ) {
    const { report, failure, files, part } = result;
    hasEdited ||= files.length > 0;
    const needs = report?.needs ?? [];
    if (report && needs.length === 0 && hasEdited) return true;
    const isGranted = needs.length > 0 && askForFiles(implementing, result, needs);
    const fault = !report
      ? `The coder gave no report (${failure}).`
      : needs.length === 0
        ? 'The coder changed no file in its scope. Describing a change does not make it.'
        : `The coder asked for ${listSome(needs)}, which was not granted. The work must be done without.`;
    const told = isGranted ? [...errors] : [...errors, fault];
    if (!isGranted && !escalate(implementing, { stage, errors: told })) return false;
    const again = isGranted ? { ...part, scope: union(part.scope, needs) } : part;
    const [next] = askCoders(implementing, [again], told) ?? [];
    if (!next) return false;
    result = next;
  }
}

function askForFiles({ flow, books }: Implementing, { report }: Result, needs: string[]): boolean {
  if (books.widenings === MOST_WIDENINGS) return false;
  const key = `scope-${++books.widenings}`;
  const inPlan = scopeMatcher(books.scope);
  const beyond = needs.filter((path) => !inPlan(path));
  // Another coder's file is in the plan already, and is free once that coder has ended.
  if (beyond.length === 0) return true;
  const question = `May the coder also edit ${beyond.join(', ')}? It says: ${clip(oneLine(report?.summary ?? ''), 400)}`;
  if (flow.ask(key, question, ['yes', 'no']) === 'no') return false;
  widenTask(flow, `${key}-widened`, beyond);
  books.scope = union(books.scope, beyond);
  return true;
}

/** Runs these coders at once, and asks git who changed what. Nothing if the worktree has left the branch. */
function askCoders(
  implementing: Implementing,
  parts: readonly Assignment[],
  errors: readonly string[],
): Result[] | undefined {
  const { flow, config, work, plan, options, baseline, books } = implementing;
  const { repo, store } = flow;
  const first = books.turns.length + 1;
  const before = flow.once(`before-coder-${first}`, () => leftBranch(flow, baseline) ?? pin(repo));
  if (typeof before !== 'string') {
    books.stopped = { stage: 'coding', errors: before.errors };
    return undefined;
  }
  const { model } = rungOf(implementing);
  const shared = { model, config, baseline, before, request: work.text, plan, errors, guidance: books.guidance };
  const handoffs = books.turns.flatMap(handoffOf);
  const scopes = parts.map(({ scope }) => (parts.length === 1 ? union(scope, books.files) : scope));
  const specs = parts.map(({ steps }, at) => {
    const own = { name: `coder-${first + at}`, steps, scope: scopes[at] ?? [] };
    return coderFor(flow, { ...shared, ...own, handoffs, regression: options.regression });
  });
  const jobs = flow.jobs('code', specs);

  const { each, all, strays } = flow.once(`after-coder-${first}`, () => {
    const changed = pathsBetween(repo, before, pin(repo));
    const existing = repo.listFiles(before);
    const newTests = changed.filter((path) => fileRole(path) === 'test' && !existing.has(path));
    const each = jobs.map(({ id, report }, at) => {
      const named = jobs.length === 1 ? newTests : union(report?.tests ?? [], store.jobs.claimsOf(id));
      const inScope = scopeMatcher(scopes[at] ?? []);
      return changed.filter((path) => inScope(path) || (newTests.includes(path) && named.includes(path)));
    });
    const all = union(...each, newTests);
    return { each, all, strays: changed.filter((path) => !all.includes(path)) };
  });
  books.files = union(books.files, all);
  books.strays = union(books.strays, strays).filter((path) => !books.files.includes(path));
  const results = parts.map((part, at) => {
    const { id = '', report, failure } = jobs[at] ?? {};
    return { part, job: id, model, report, failure, files: each[at] ?? [] };
  });
  books.turns.push(...results);
  return results;
}

function handoffOf({ job, report, files }: Turn): string[] {
  if (!report) return [];
  const changed = files.length > 0 ? listSome(files, 20) : 'nothing';
  return [clip([`${job} changed ${changed}.`, report.summary, report.handoff].filter(Boolean).join('\n'), 2000)];
}
