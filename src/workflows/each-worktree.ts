import { join } from 'node:path';
import { type Flow, Suspension } from '../engine/flow.ts';
import { messageOf } from '../errors.ts';
import { worstVerdict } from '../findings/verdict.ts';
import { openWorktree, type Survey, type Worktree } from '../git/worktrees.ts';
import { groupBy } from '../group-by.ts';
import { claimReportFolder, writeReportFiles } from '../report/report-folder.ts';
import type { Outcome } from '../store/runs.ts';
import type { Store } from '../store/store.ts';
import { clip } from '../text/clip.ts';
import { count, listSome } from '../text/count.ts';
import { fence } from '../text/fence.ts';
import { oneLine } from '../text/printable.ts';

type Result = Outcome & { failed?: true };

/** A summary must fit in one message to the main model. The report has every line. */
const MOST_LINES = 25;
const REPORT = 'worktrees.md';

/** Takes a look at each worktree that can be read. One that cannot fails later, in its own part. */
export function lookAtEach<T>(flow: Flow, { found }: Survey, look: (part: Flow) => T): T[] {
  return found.flatMap(({ root, failure }, at) => {
    try {
      return failure ? [] : [look(flow.within(partName(at), openWorktree(root)))];
    } catch {
      return [];
    }
  });
}

/** Does the same work in each worktree, side by side. One's failure stops none of the others. `kindOf` words the total. */
export function inEachWorktree(
  flow: Flow,
  { found, skipped }: Survey,
  work: (part: Flow) => Outcome,
  kindOf = ({ verdict }: Outcome): string => verdict ?? 'without a verdict',
): Outcome {
  const results = flow.all(found.map((worktree, at) => () => attempt(flow, partName(at), worktree, work)));
  const verdict = worstVerdict(results.map((result) => result.verdict));
  const lines = results.map(({ summary }, at) => `- ${found[at]?.branch}: ${clip(summary.split('\n')[0] ?? '', 200)}`);
  const kinds = groupBy(results, (result) => (result.failed ? 'failed' : kindOf(result)));
  const total = `${count(found.length, 'worktree')}: ${[...kinds].map(([kind, some]) => `${some.length} ${kind}`).join(', ')}.`;
  const left = skipped.map(({ root, why }) => `${root} (${why})`);
  const report = flow.once('worktrees', () => {
    const folder = claimReportFolder(flow.repo.root, 'reviews', 'all-worktrees', new Date());
    const sections = results.map(({ summary, report: own }, at) => {
      const text = [found[at]?.root, summary, own && `Report: ${own}`].filter(Boolean).join('\n');
      return fence(`${found[at]?.branch}\n${text}`, 'text');
    });
    const rest = left.length > 0 ? ['## Skipped', fence(left.join('\n'), 'text')] : [];
    writeReportFiles(folder, { [REPORT]: `${[`# ${total}`, ...sections, ...rest].join('\n\n')}\n` });
    return join(folder, REPORT);
  });
  const summary = [
    ...lines.slice(0, MOST_LINES),
    lines.length > MOST_LINES && `…and ${lines.length - MOST_LINES} more in the report.`,
    left.length > 0 && `Skipped: ${listSome(left)}.`,
    total,
  ];
  return { verdict, summary: summary.filter(Boolean).join('\n'), report, ok: results.every(({ ok }) => ok) };
}

/** The outcome of each worktree of a run. None for a run in one worktree. */
export function worktreeOutcomes(store: Store, run: string): Outcome[] {
  const outcomes: Outcome[] = [];
  for (;;) {
    const part = store.runs.effect<Outcome>(run, partName(outcomes.length));
    if (!part) return outcomes;
    outcomes.push(part.value);
  }
}

function partName(index: number): string {
  return `w${index + 1}`;
}

/** An ended part is stored, so that its worktree may then be removed. */
function attempt(flow: Flow, name: string, { root, failure }: Worktree, work: (part: Flow) => Outcome): Result {
  const ended = flow.recalled<Result>(name);
  if (ended) return ended.value;
  let result: Result;
  try {
    result = failure ? failed(failure) : work(flow.within(name, openWorktree(root)));
  } catch (error) {
    if (error instanceof Suspension) throw error;
    result = failed(messageOf(error));
  }
  return flow.once(name, () => result);
}

function failed(why: string): Result {
  return { verdict: 'INCOMPLETE', summary: `Failed. ${oneLine(why)}`, report: null, ok: false, failed: true };
}
