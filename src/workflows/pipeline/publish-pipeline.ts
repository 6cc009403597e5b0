import { join } from 'node:path';
import type { Flow } from '../../engine/flow.ts';
import { code } from '../../report/markdown.ts';
import { claimReportFolder, writeReportFiles } from '../../report/report-folder.ts';
import type { Outcome } from '../../store/runs.ts';
import { fence } from '../../text/fence.ts';
import { withoutNextStep } from '../without-next-step.ts';
import type { Stages } from './after-implementing.ts';
import { agentsText } from './pipeline-cost.ts';

const FILE = 'pipeline-summary.md';

interface Piped {
  implemented: Outcome;
  /** None where the implementation failed. */
  stages?: Stages;
  cost: string;
  isPushed: boolean;
}

/** One summary and one report for all the stages. */
export function publishPipeline(flow: Flow, { implemented, stages, cost, isPushed }: Piped): Outcome {
  const { repo, store, run } = flow;
  const ran = Object.entries({ Implement: implemented, Review: stages?.review, Resolve: stages?.resolve }).flatMap(
    ([name, outcome]) => (outcome ? [{ name, ...outcome }] : []),
  );
  const last = stages?.resolve ?? stages?.review ?? implemented;
  // Only the last stage's next step is still to be taken.
  const parts = ran.map((stage, at) => ({
    ...stage,
    summary: at === ran.length - 1 ? stage.summary : withoutNextStep(stage.summary),
  }));
  const spent = `It took ${agentsText(store.jobs.ofRun(run.id).map(({ model }) => model))}.`;
  const headline =
    headlineOf(stages) + (isPushed && stages?.resolve ? ' No fix is pushed to the pull request yet.' : '');
  const next = /\bNext: /.test(last.summary) ? '' : nextStep(stages);

  const folder = claimReportFolder(repo.root, 'reviews', repo.currentBranch() ?? 'HEAD', new Date());
  const sections = parts.flatMap(({ name, summary, report }) => [
    `## ${name}`,
    fence(summary, 'text'),
    report && `Details: ${code(report)}`,
  ]);
  const page = ['# Pipeline', headline, next, ...sections, '## Cost', fence(cost, 'text'), spent];
  writeReportFiles(folder, { [FILE]: `${page.filter(Boolean).join('\n\n')}\n` });
  const lines = [`${headline} ${spent}`, ...parts.map(({ name, summary }) => `${name}: ${summary}`), next];
  return {
    verdict: last.verdict,
    summary: lines.filter(Boolean).join('\n\n'),
    report: join(folder, FILE),
    // A resolve mends what was found, which says nothing of what a review missed.
    ok: last.ok && stages?.review?.verdict !== 'INCOMPLETE',
  };
}

function headlineOf(stages: Stages | undefined): string {
  switch (stages?.end) {
    case undefined:
      return 'The implementation did not succeed, so nothing was reviewed.';
    case 'review-declined':
      return 'Implemented, and stopped before the review as you chose.';
    case 'nothing-to-resolve':
      return 'Implemented and reviewed, with no finding for a resolver.';
    case 'resolve-declined':
      return 'Implemented and reviewed, and stopped before resolving as you chose.';
    case 'resolved':
      return `Implemented, reviewed and ${stages.resolve?.ok ? 'resolved' : 'resolved, but with findings left'}.`;
  }
}

function nextStep(stages: Stages | undefined): string {
  if (!stages) return 'Next: see to what failed, then run /muster:review.';
  if (stages.end === 'resolve-declined') return 'Next: /muster:resolve fixes the findings.';
  if (stages.end !== 'nothing-to-resolve') return 'Next: /muster:review gives a verdict.';
  return stages.review?.ok ? 'Next: merge when ready.' : 'Next: see to what the review lists, then run /muster:review.';
}
