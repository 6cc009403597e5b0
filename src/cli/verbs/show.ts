import { savedHtml } from '../../dashboard/html.ts';
import { currentTicks } from '../../dashboard/ticks.ts';
import type { DoneStep } from '../../engine/step.ts';
import { MusterError } from '../../errors.ts';
import { isShown } from '../../findings/finding.ts';
import { worstVerdict } from '../../findings/verdict.ts';
import { pathLine } from '../../report/finding-words.ts';
import { FORMAT_FLAG, type Format, formatNamed, renderFormat } from '../../report/formats.ts';
import { reviewHeadline } from '../../report/review-headline.ts';
import { renderReviewText } from '../../report/review-text.ts';
import type { StoredReview } from '../../store/reviews.ts';
import type { Run } from '../../store/runs.ts';
import type { Store } from '../../store/store.ts';
import { clip } from '../../text/clip.ts';
import { oneLine, printable } from '../../text/printable.ts';
import { worktreeOutcomes } from '../../workflows/each-worktree.ts';
import { resumingCommand } from '../../workflows/editing/hold-worktree.ts';
import { findingsTaken } from '../../workflows/resolve/select-and-resolve.ts';
import { reviewAt, summaryPath } from '../../workflows/review/publish.ts';
import { asItStands } from '../../workflows/review/standing.ts';
import type { Call, Verb } from '../call.ts';
import { stepText } from '../step-text.ts';

export const show: Verb = {
  name: 'show',
  words: '[run]',
  description: "show a run's verdict and findings",
  flags: [
    { usage: '--all', help: 'with --json, include findings under confidence 60' },
    FORMAT_FLAG,
    { usage: '--html', help: 'write a review or a map as one web page' },
  ],
  run(call) {
    const run = call.runOrLatest(call.request.words[0]);
    if (!call.request.flags.html) return printRun(call, run);
    if (formatOf(call)) throw new MusterError('--html cannot be combined with --json or --format: give only one.');
    return write(savedHtml(call, run.id));
  },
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
  const own = run.workflow === 'resolve' ? [] : lastRounds(store, run);
  if (run.workflow !== 'review' && (own.length === 0 || !format)) return printWork(call, run, own, extra);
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
  if (format === 'sarif' && (run.status !== 'done' || (reviews.length === 0 && facts.verdict !== null)))
    throw new MusterError(`${run.id} has no finished review to write as SARIF. ${closing}`);
  if (format) return write(renderFormat({ facts, reviews, closing, all: call.request.flags.all === true }, format));
  const texts = reviews.map(
    ({ result, report }) => `${renderReviewText(result, { color: call.color }).trimEnd()}\nReport: ${report}`,
  );
  write([...texts, printable(closing)].join('\n\n').trim());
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
  if (format) return write(JSON.stringify({ ...extra, ...factsOf(run), findings, ...mapped }));
  const lines = findings.map(({ id, status, title, ...place }) =>
    clip(oneLine(`${id} ${status}: ${pathLine(place)} ${title}`), 120),
  );
  const report = run.outcome?.report && `Report: ${run.outcome.report}`;
  const closing = printable([summaryOf(call.store, run), report].filter(Boolean).join('\n'));
  write([lines.join('\n'), closing].filter(Boolean).join('\n\n'));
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
  return only && !other
    ? summary
        .replace(`${reviewHeadline(only.result)}\n`, '')
        .replace(reviewHeadline(only.result), '')
        .trim()
    : summary;
}

function write(text: string): undefined {
  process.stdout.write(`${text.trimEnd()}\n`);
}
