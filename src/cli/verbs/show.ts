import type { DoneStep } from '../../engine/step.ts';
import { MusterError } from '../../errors.ts';
import { worstVerdict } from '../../findings/verdict.ts';
import { FORMAT_FLAG, type Format, formatNamed, renderFormat } from '../../report/formats.ts';
import { reviewHeadline } from '../../report/review-headline.ts';
import { renderReviewText } from '../../report/review-text.ts';
import type { StoredReview } from '../../store/reviews.ts';
import type { Run } from '../../store/runs.ts';
import type { Store } from '../../store/store.ts';
import { printable } from '../../text/printable.ts';
import { worktreeOutcomes } from '../../workflows/each-worktree.ts';
import { reviewAt, summaryPath } from '../../workflows/review/publish.ts';
import { asItStands } from '../../workflows/review/standing.ts';
import type { Call, Verb } from '../call.ts';
import { stepText } from '../step-text.ts';

export const show: Verb = {
  name: 'show',
  words: '[run]',
  description: "show a run's verdict and findings",
  flags: [{ usage: '--all', help: 'with --json, include findings under confidence 60' }, FORMAT_FLAG],
  run: (call) => printRun(call, call.runOrLatest(call.request.words[0])),
};

/** The format that was asked for. None means text for a person. */
export function formatOf(call: Call): Format | undefined {
  const text = call.flag('format');
  const format = text === undefined ? undefined : formatNamed(text);
  if (!call.json) return format;
  if (format && format !== 'json') throw new MusterError(`--json and --format ${format} disagree. Give one of them.`);
  return 'json';
}

export function printRun(call: Call, run: Run, extra: object = {}): undefined {
  const format = formatOf(call);
  const { store } = call;
  const own = store.reviews.ofRun(run.id);
  // A worktree with nothing new has an earlier run's review. One that failed has a verdict and no review.
  const parts = worktreeOutcomes(store, run.id).filter(
    ({ report }) => !own.some(({ folder }) => summaryPath(folder) === report),
  );
  const earlier = parts.map(({ report }) => reviewAt(store, report));
  const reviews = [...own, ...earlier.flatMap((review) => review ?? [])].map((review) => standing(store, review));
  const verdicts = [
    ...reviews.map(({ result }) => result.verdict),
    ...parts.filter((_, at) => !earlier[at]).map(({ verdict }) => verdict),
  ];
  const summary = run.outcome?.summary ?? null;
  const facts = {
    ...extra,
    run: run.id,
    workflow: run.workflow,
    status: run.status,
    branch: run.branch,
    verdict: run.outcome && reviews.length > 0 ? worstVerdict(verdicts) : (run.outcome?.verdict ?? null),
    summary,
    report: run.outcome?.report ?? null,
  };
  const unfinished = `${run.id} is unfinished, in the phase "${run.phase}". \`muster ${run.workflow}\` resumes it.`;
  const closing = beyondHeadline(summary ?? unfinished, own);
  // Read by a machine, an empty list of results would say that the code is clean.
  if (format === 'sarif' && (run.status !== 'done' || (reviews.length === 0 && facts.verdict !== null)))
    throw new MusterError(`${run.id} has no finished review to write as SARIF. ${closing}`);
  if (format) return write(renderFormat({ facts, reviews, closing, all: call.request.flags.all === true }, format));
  const texts = reviews.map(
    ({ result, report }) => `${renderReviewText(result, { color: call.color }).trimEnd()}\nReport: ${report}`,
  );
  write([...texts, printable(closing)].join('\n\n').trim());
}

/** A request that needed no run: there was nothing to review, or the last review stands. */
export function printWithoutRun(call: Call, workflow: string, done: DoneStep): undefined {
  const format = formatOf(call);
  if (!format) return write(stepText(done));
  const last = reviewAt(call.store, done.report);
  const reviews = last ? [standing(call.store, last)] : [];
  write(renderFormat({ facts: { ...done, workflow, status: 'done' }, reviews, closing: done.summary }, format));
}

function standing(store: Store, review: StoredReview): { result: StoredReview['result']; report: string } {
  return { result: asItStands(store, review), report: summaryPath(review.folder) };
}

/** A single review's headline only repeats the review. */
function beyondHeadline(summary: string, [only, other]: readonly StoredReview[]): string {
  return only && !other ? summary.replace(reviewHeadline(only.result), '').trim() : summary;
}

function write(text: string): undefined {
  process.stdout.write(`${text.trimEnd()}\n`);
}
