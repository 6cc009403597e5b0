import { importGraph } from '../../context/imports/graph.ts';
import { loadPersonas } from '../../context/personas.ts';
import { RelatedCode } from '../../context/related/related-code.ts';
import { makeShards } from '../../context/shards.ts';
import type { Flow } from '../../engine/flow.ts';
import { claimReportFolder } from '../../report/report-folder.ts';
import type { Outcome } from '../../store/runs.ts';
import { discuss } from './discourse.ts';
import { askLead } from './lead.ts';
import { mergeRound } from './merge-round.ts';
import { type ReviewPlan, reviewable } from './plan.ts';
import { publish } from './publish.ts';
import { record } from './record.ts';
import { requirementItems } from './requirements.ts';
import type { Review } from './review.ts';
import { ReviewedCode } from './reviewed-code.ts';
import { askReviewers } from './reviewers.ts';
import { seatTeam } from './seats.ts';
import { askAboutSize } from './size-question.ts';

export function runReview(flow: Flow, plan: ReviewPlan, sizeAccepted = false): Outcome {
  const review = openReview(flow, plan);
  const { depth } = plan.wanted;
  const staffed = depth !== 'checks' && reviewable(plan.files).length > 0;
  const thorough = staffed && depth !== 'quick';

  const declined = staffed && !sizeAccepted ? askAboutSize(review) : undefined;
  if (declined) return declined;

  const lead = thorough ? askLead(review) : undefined;
  const requirements = requirementItems(plan, lead?.report?.requirements ?? []);
  const team = flow.once('team', () => (staffed ? seatTeam(review, lead?.report?.reviewers ?? []) : []));
  const reports = askReviewers(review, team, { lead: lead?.report, requirements });

  const claims = [...plan.checks, ...reports.flatMap(({ report }) => report?.claims ?? [])];
  const answers = reports.flatMap(({ report }) => report?.prior ?? []);
  const merged = flow.atomically('merge', () => mergeRound(review, claims, answers));
  const { findings, jobs: discourse } = thorough ? discuss(review, team, merged) : { findings: merged, jobs: [] };

  const folder = flow.once('folder', () =>
    claimReportFolder(flow.repo.root, 'reviews', plan.target.branch, new Date()),
  );
  const result = flow.atomically('record', () =>
    record(review, folder, { lead, team, reports, discourse, findings, requirements }),
  );
  return publish(flow, folder, result);
}

export function openReview(flow: Flow, plan: ReviewPlan): Review {
  const code = new ReviewedCode(flow.repo, plan.target, plan.files);
  const paths = reviewable(plan.files).map(({ path }) => path);
  const imports = lazy(() => importGraph(flow, plan.target.head, paths));
  const { shard_size: budget } = plan.config.review;
  return {
    flow,
    plan,
    code,
    personas: lazy(() => loadPersonas(flow.repo, plan.target.trusted).personas),
    shards: lazy(() => flow.once('shards', () => makeShards(code.changesOf(paths), budget, imports))),
    imports,
    related: lazy(
      () =>
        new RelatedCode(
          flow,
          plan.target,
          plan.files.map(({ path }) => path),
        ),
    ),
  };
}

/** Most replays write no brief, and need none of these. */
function lazy<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}
