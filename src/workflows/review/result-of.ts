import { renderBackground, renderStandards } from '../../context/standards.ts';
import type { JobResult } from '../../engine/workflow.ts';
import { rank } from '../../findings/weight.ts';
import type { Remark, Requirement, ReviewResult } from '../../report/review-result.ts';
import type { LeadReport } from './lead.ts';
import type { RoundFinding } from './merge-round.ts';
import { reviewable } from './plan.ts';
import { rate } from './requirements.ts';
import type { Review } from './review.ts';
import type { ReviewerReport } from './reviewer-report.ts';
import type { Reviewer } from './seats.ts';
import { verdictFor } from './standing.ts';

export interface Work {
  lead: JobResult<LeadReport> | undefined;
  team: Reviewer[];
  reports: JobResult<ReviewerReport>[];
  discourse: JobResult<unknown>[];
  findings: RoundFinding[];
  requirements: Requirement[];
}

/** A file that is split among shards counts as examined only when it was in each of them. */
function unexamined(paths: string[], team: Reviewer[], reports: JobResult<ReviewerReport>[]): string[] {
  const seen = new Set(
    team.flatMap(({ shard }, index) => reports[index]?.report?.examined.map((path) => `${shard} ${path}`) ?? []),
  );
  const assigned = new Set(team.flatMap(({ files }) => files));
  const missed = new Set(team.flatMap(({ shard, files }) => files.filter((path) => !seen.has(`${shard} ${path}`))));
  return paths.filter((path) => missed.has(path) || !assigned.has(path));
}

export function resultOf(
  { flow, plan }: Review,
  { lead, team, reports, discourse, findings, requirements }: Work,
): ReviewResult {
  const paths = reviewable(plan.files).map(({ path }) => path);
  const remarks = (key: 'questions' | 'praise'): Remark[] =>
    reports.flatMap(({ name, report }) => (report?.[key] ?? []).map((text) => ({ reviewer: name, text })));
  const { summary, risks, focus, questions } = lead?.report ?? { summary: null, risks: [], focus: [], questions: [] };
  const result = {
    run: flow.run.id,
    startedAt: flow.run.startedAt,
    target: plan.target,
    depth: plan.wanted.depth,
    round: plan.round,
    files: plan.files,
    alreadyReviewed: plan.alreadyReviewed,
    unexamined: plan.wanted.depth === 'checks' ? [] : unexamined(paths, team, reports),
    failed: [...(lead ? [lead] : []), ...reports, ...discourse].flatMap(({ name, failure }) =>
      failure === undefined ? [] : [{ job: name, reason: failure }],
    ),
    lead: summary === null ? null : { summary, risks, focus },
    reviewers: team.map(({ files, shard: _shard, across: _across, ...seat }, index) => ({
      ...seat,
      assigned: files,
      examined: reports[index]?.report?.examined ?? [],
    })),
    findings: rank(findings),
    requirementsText: plan.inherited?.text ?? plan.wanted.requirements,
    requirements: rate(
      requirements,
      reports.flatMap(({ report }) => report?.requirements ?? []),
    ),
    questions: [...questions.map((text) => ({ reviewer: 'lead', text })), ...remarks('questions')],
    praise: remarks('praise'),
    context: {
      standards: renderStandards(plan.context, paths),
      background: renderBackground(plan.context),
      omitted: plan.context.omitted,
    },
    warnings: plan.warnings,
  };
  return { ...result, verdict: verdictFor(result) };
}
