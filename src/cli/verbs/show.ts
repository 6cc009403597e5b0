import { isShown } from '../../findings/finding.ts';
import { weightOf } from '../../findings/weight.ts';
import { renderReviewText } from '../../report/review-text.ts';
import type { Run } from '../../store/runs.ts';
import { printable } from '../../text/printable.ts';
import { summaryPath } from '../../workflows/review/publish.ts';
import { asItStands } from '../../workflows/review/standing.ts';
import type { Call, Verb } from '../call.ts';

export const show: Verb = {
  name: 'show',
  words: '[run]',
  description: "show a run's verdict and findings",
  flags: [{ usage: '--all', help: 'with --json, include findings under confidence 60' }],
  run: (call) => printRun(call, call.runOrLatest(call.request.words[0])),
};

export function printRun(call: Call, run: Run, extra: object = {}): undefined {
  const reviews = call.store.reviews
    .ofRun(run.id)
    .map((review) => ({ ...review, result: asItStands(call.store, review) }));
  const last = reviews.at(-1)?.result;
  const findings = reviews
    .flatMap(({ result }) => result.findings)
    .filter((finding) => call.request.flags.all || isShown(finding))
    .map((finding) => ({ ...finding, weight: weightOf(finding) }));
  const view = {
    ...extra,
    run: run.id,
    workflow: run.workflow,
    status: run.status,
    branch: run.branch,
    verdict: last ? last.verdict : (run.outcome?.verdict ?? null),
    summary: run.outcome?.summary ?? null,
    report: run.outcome?.report ?? null,
    findings,
    ...(last && {
      target: last.target,
      round: last.round,
      requirements: last.requirements,
      leftOut: last.files.flatMap(({ path, leftOut }) => (leftOut ? [{ path, reason: leftOut }] : [])),
      unexamined: last.unexamined,
      failed: last.failed,
    }),
  };
  call.print(view, () => {
    if (reviews.length > 0) {
      return reviews
        .map(
          ({ result, folder }) =>
            `${renderReviewText(result, { color: call.color }).trimEnd()}\nReport: ${summaryPath(folder)}`,
        )
        .join('\n\n');
    }
    const unfinished = `${run.id} is unfinished, in the phase "${run.phase}". \`muster ${run.workflow}\` resumes it.`;
    return printable(run.outcome?.summary ?? unfinished);
  });
}
