import { loadPersonas, type Persona } from '../../context/personas.ts';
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

export function runReview(flow: Flow, plan: ReviewPlan): Outcome {
  const review = openReview(flow, plan);
  const { depth } = plan.wanted;
  const staffed = depth !== 'checks' && reviewable(plan.files).length > 0;
  const thorough = staffed && depth !== 'quick';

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

function openReview(flow: Flow, plan: ReviewPlan): Review {
  let personas: Persona[] | undefined;
  return {
    flow,
    plan,
    code: new ReviewedCode(flow.repo, plan.target, plan.files),
    personas: () => (personas ??= loadPersonas(flow.repo, plan.target.trusted).personas),
  };
}
