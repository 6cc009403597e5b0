import { isShown, isUnsettled } from '../../findings/finding.ts';
import { type Location, locateRepository } from '../../git/locate.ts';
import { checkedOutBranch } from '../../git/ref-files.ts';
import type { Driver } from '../../memory/working-driver.ts';
import { type UnfinishedRun, type WorkingMemory, workingMemory } from '../../memory/working-memory.ts';
import { Store } from '../../store/store.ts';
import { clip } from '../../text/clip.ts';
import { count } from '../../text/count.ts';
import { localTime } from '../../text/local-time.ts';
import { oneLine } from '../../text/printable.ts';
import { asItStands } from '../../workflows/review/standing.ts';
import type { Call, Verb } from '../call.ts';
import { hasLostRuns } from '../no-runs.ts';

const WIDTH = 80;
const MOST_LISTED = 5;
const DRIVERS: Record<Driver, string> = {
  nobody: 'nobody is driving it',
  'this-conversation': 'in this conversation',
  'another-conversation': 'in a conversation',
  'another-process': 'running',
};

interface Status extends Omit<WorkingMemory, 'next'> {
  /** Of every class. `findings` holds the blocking ones. */
  openFindings: number;
  review: { run: string; verdict: string | null; at: string } | null;
  next: string | null;
}

export const status: Verb = {
  name: 'status',
  description: 'show what is running, open and next in this worktree',
  flags: [{ usage: '--line', help: "one line, for Claude Code's status line" }],
  run(call) {
    if (call.request.flags.line) return printLine(call);
    const store = call.storeIfUsed();
    const now = statusOf(store, call.repo);
    if (!store?.runs.recent(1).length && hasLostRuns(call.repo)) now.next = 'muster sync';
    // `next` only prints a step, which is for a conversation to take.
    const [first] = now.runs;
    const again =
      first?.driver === 'nobody' &&
      !call.starter.session &&
      `the \`muster ${first.workflow}\` that began ${first.id}, again`;
    return call.print(now, () => screen(again ? { ...now, next: again } : now));
  },
};

/** Asked for after every message, in any folder: so it starts no git, and is silent where it has nothing to say. */
function printLine(call: Call): undefined {
  const location = locateRepository(call.folder);
  const store = location && Store.openIfUsed(location.commonDir);
  try {
    const text = location && store ? line(statusOf(store, location)) : '';
    if (text || call.json) call.print({ line: text }, () => text);
  } finally {
    store?.close();
  }
}

function statusOf(store: Store | undefined, location: Location): Status {
  const branch = checkedOutBranch(location) ?? null;
  const memory = store && workingMemory(store, location, process.env.CLAUDE_CODE_SESSION_ID ?? null);
  const open = (store && branch ? store.findings.onBranch(branch) : []).filter(isShown).filter(isUnsettled);
  const last = branch ? store?.reviews.latestOn(branch) : undefined;
  const result = store && last && asItStands(store, last);
  const run = result && store?.runs.get(result.run);
  const [first] = memory?.runs ?? [];
  const forRun = first && (first.driver === 'nobody' ? first.next : `muster progress ${first.id}`);
  return {
    branch,
    runs: memory?.runs ?? [],
    task: memory?.task ?? null,
    findings: memory?.findings ?? [],
    openFindings: open.length,
    review: run ? { run: run.id, verdict: result.verdict, at: new Date(run.startedAt).toISOString() } : null,
    next: forRun ?? memory?.next ?? (open.length > 0 ? 'muster findings' : run ? null : 'muster review'),
  };
}

function runWords({ id, workflow, phase, jobs }: UnfinishedRun): string {
  return `${id} ${workflow}: ${phase ?? 'starting'}${jobs.total > 0 ? `, ${jobs.done}/${jobs.total} jobs` : ''}`;
}

function taskWords({ id, failing }: NonNullable<Status['task']>): string {
  return failing.length > 0 ? `${id} (failing: ${failing.join(', ')})` : id;
}

function findingWords({ openFindings, findings }: Status): string {
  return count(openFindings, 'open finding') + (findings.length > 0 ? `, ${findings.length} blocking` : '');
}

function line(now: Status): string {
  const [run, ...others] = now.runs;
  const parts = [
    run ? runWords(run) : now.review?.verdict && `last review ${now.review.verdict}`,
    others.length > 0 && count(others.length, 'more run'),
    now.task && `task ${taskWords(now.task)}`,
    now.openFindings > 0 && findingWords(now),
  ].filter(Boolean);
  return parts.length > 0 ? clip(oneLine(`muster: ${parts.join(' | ')}`), WIDTH) : '';
}

function screen(now: Status): string {
  const { branch, runs, task, findings, review, next } = now;
  const rows = (label: string, texts: string[]): string[] =>
    [
      ...texts.slice(0, MOST_LISTED),
      ...(texts.length > MOST_LISTED ? [`and ${texts.length - MOST_LISTED} more`] : []),
    ].map((text, at) => clip((at === 0 ? label : '').padEnd(10) + oneLine(text), WIDTH));
  const blocking = findings.map(({ id, severity, path, line, title }) => `${id} ${severity} ${path}:${line} ${title}`);
  return [
    rows('Branch', [branch ?? 'none (detached HEAD)']),
    rows('Runs', runs.length > 0 ? runs.map((run) => `${runWords(run)}, ${DRIVERS[run.driver]}`) : ['none unfinished']),
    rows('Task', task ? [`${taskWords(task)} ${task.title}`] : []),
    rows('Review', [review ? `${review.verdict}, by ${review.run} at ${localTime(review.at)}` : 'none yet']),
    rows('Findings', review || now.openFindings > 0 ? [findingWords(now)] : []),
    rows('Blocking', blocking),
    rows('Next', next ? [next] : []),
  ]
    .flat()
    .join('\n');
}
