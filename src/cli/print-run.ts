import { currentTicks } from '../dashboard/ticks.ts';
import type { DoneStep } from '../engine/step.ts';
import { MusterError } from '../errors.ts';
import { isShown } from '../findings/finding.ts';
import { worstVerdict } from '../findings/verdict.ts';
import { pathLine } from '../report/finding-words.ts';
import { renderFormat } from '../report/formats.ts';
import { reviewHeadline } from '../report/review-headline.ts';
import { renderReviewText } from '../report/review-text.ts';
import type { StoredReview } from '../store/reviews.ts';
import type { Run } from '../store/runs.ts';
import type { Store } from '../store/store.ts';
import { findingsTaken } from '../store/taken-findings.ts';
import { clip } from '../text/clip.ts';
import { oneLine, printable } from '../text/printable.ts';
import { worktreeOutcomes } from '../workflows/each-worktree.ts';
import { resumingCommand } from '../workflows/editing/hold-worktree.ts';
import { reviewAt, summaryPath } from '../workflows/review/publish.ts';
import { asItStands } from '../workflows/review/standing.ts';
import type { Call } from './call.ts';
import { concludeCheck, filesToWrite, formatOf } from './output-flags.ts';
import { stepText } from './step-text.ts';

/** Gives the exit status that `--fail-on` asks for, if it was given. */
export function printRun(call: Call, run: Run, extra: object = {}): number | undefined {
  const format = formatOf(call);
  const { store } = call;
  const own = run.workflow === 'resolve' ? [] : lastRounds(store, run);
  const formats = [format, ...filesToWrite(call).map((each) => each.format)];
  const isCheck = formats.length > 1 || call.flag('failOn') !== undefined;
  if (run.workflow !== 'review' && own.length === 0 && isCheck) {
    throw new MusterError(
      `${run.id} (${run.workflow}) has no review, which --write and --fail-on need. Name another run.`,
    );
  }
  if (run.workflow !== 'review' && (own.length === 0 || !(format || isCheck))) return printWork(call, run, own, extra);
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
  // Another workflow may have fixed its review's findings since, and nobody has reviewed the fixes.
  const isReviewed = run.outcome && reviews.length > 0 && run.workflow === 'review';
  const verdict = isReviewed ? worstVerdict(verdicts) : (run.outcome?.verdict ?? null);
  const facts = { ...extra, ...factsOf(run), verdict };
  const closing = beyondHeadline(summaryOf(store, run), own);
  // Read by a machine, an empty list of results would say that the code is clean.
  if (formats.includes('sarif') && (run.status !== 'done' || (reviews.length === 0 && facts.verdict !== null)))
    throw new MusterError(`${run.id} has no finished review to write as SARIF. ${closing}`);
  const whole = { facts, reviews, closing, all: call.request.flags.all === true };
  const textOf = ({ result, report }: (typeof reviews)[number]): string =>
    `${renderReviewText(result, { color: call.color }).trimEnd()}\nReport: ${report}`;
  call.write(format ? renderFormat(whole, format) : [...reviews.map(textOf), printable(closing)].join('\n\n').trim());
  return concludeCheck(call, whole, run.status === 'done' && !verdicts.includes('INCOMPLETE'));
}

/** A run that is not just a review: the findings that it made or took on, as they stand now, and its summary. */
function printWork(call: Call, run: Run, own: readonly StoredReview[], extra: object): undefined {
  const format = formatOf(call);
  if (format && format !== 'json') {
    throw new MusterError(
      `${run.id} (${run.workflow}) has no review, and only a review can be written as ${format}. Give --json.`,
    );
  }
  const findings =
    own.length > 0
      ? own.flatMap((review) => asItStands(call.store, review).findings.filter(isShown))
      : findingsTaken(call.store, run.id).map(({ branch, finding }) => ({ ...finding, branch }));
  const map = call.store.maps.ofRun(run.id);
  const mapped = map && {
    files: map.result.files,
    sections: map.result.sections,
    ticked: currentTicks(call.store, map),
  };
  if (format) return call.write(JSON.stringify({ ...extra, ...factsOf(run), findings, ...mapped }));
  const lines = findings.map(({ id, status, title, ...place }) =>
    clip(oneLine(`${id} ${status}: ${pathLine(place)} ${title}`), 120),
  );
  const report = run.outcome?.report && `Report: ${run.outcome.report}`;
  const closing = printable([summaryOf(call.store, run), report].filter(Boolean).join('\n'));
  call.write([lines.join('\n'), closing].filter(Boolean).join('\n\n'));
}

function factsOf({ id, workflow, status, branch, outcome }: Run): object {
  const { verdict = null, summary = null, report = null } = outcome ?? {};
  return { run: id, workflow, status, branch, verdict, summary, report };
}

function summaryOf(store: Store, run: Run): string {
  const command = findingsTaken(store, run.id).length > 0 ? resumingCommand(run) : `muster ${run.workflow}`;
  const phase = run.phase === null ? '' : `, in the phase "${run.phase}"`;
  return run.outcome?.summary ?? `${run.id} is unfinished${phase}. \`${command}\` resumes it.`;
}

/** Each branch's last review in the run. A loop that changed nothing ends on a review by an earlier run. */
function lastRounds(store: Store, { id, outcome }: Run): StoredReview[] {
  const own = store.reviews.ofRun(id);
  const stands = own.length === 0 && findingsTaken(store, id).length > 0 && reviewAt(store, outcome?.report ?? null);
  return stands ? [stands] : [...new Map(own.map((review) => [review.result.target.branch, review])).values()];
}

/** A request that needed no run: there was nothing to review, or the last review stands. */
export function printWithoutRun(call: Call, workflow: string, done: DoneStep): number | undefined {
  const format = formatOf(call);
  const last = reviewAt(call.store, done.report);
  const reviews = last ? [standing(call.store, last)] : [];
  const whole = { facts: { ...done, workflow, status: 'done' }, reviews, closing: done.summary };
  call.write(format ? renderFormat(whole, format) : stepText(done));
  return concludeCheck(call, whole, true);
}

function standing(store: Store, review: StoredReview): { result: StoredReview['result']; report: string } {
  return { result: asItStands(store, review), report: summaryPath(review.folder) };
}

/** A single review's headline only repeats the review. */
function beyondHeadline(summary: string, [only, other]: readonly StoredReview[]): string {
  return only && !other
    ? summary
        .replace(`${reviewHeadline(only.result)}\n`, '')
        .replace(reviewHeadline(only.result), '')
        .trim()
    : summary;
}
