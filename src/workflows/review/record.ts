import { renderBackground, renderStandards } from '../../context/standards.ts';
import type { JobResult } from '../../engine/workflow.ts';
import type { Finding } from '../../findings/finding.ts';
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

/** Computes the review's result and makes it the branch's state. Runs inside one transaction. */
export function record(review: Review, folder: string, work: Work): ReviewResult {
  const { flow, plan } = review;
  const { store } = flow;
  const { branch, commit } = plan.target;
  const result = resultOf(review, { ...work, findings: withLateDecisions(review, work.findings) });
  store.reviews.save(folder, result);
  if (result.depth === 'checks') return result;

  // Settled findings are saved too, so that their places keep up with the code.
  const followed = plan.earlier.map(({ finding }) => finding);
  for (const finding of withLateDecisions(review, followed)) store.findings.save(branch, finding);
  for (const { standing: _, ...finding } of result.findings) store.findings.save(branch, finding);
  if (result.failed.length === 0 && result.unexamined.length === 0) {
    const team: Record<string, number> = {};
    for (const { focus } of work.team) team[focus] = (team[focus] ?? 0) + 1;
    const files = reviewable(plan.files).map(({ path, oldBlob, newBlob, modeChange }) => ({
      path,
      from: oldBlob,
      to: newBlob,
      modeChange,
    }));
    store.reviews.cover(branch, flow.run.id, {
      commit,
      depth: result.depth,
      team,
      requirements: result.requirementsText,
      files,
    });
  }
  return result;
}

/** What was decided about a finding while the review ran outranks what the review knew. */
function withLateDecisions<F extends Finding>({ flow, plan }: Review, findings: F[]): F[] {
  const planned = new Map(plan.earlier.map(({ finding }) => [finding.id, finding.status]));
  const decided = flow.store.findings
    .onBranch(plan.target.branch)
    .filter(({ id, status }) => planned.get(id) !== status);
  return findings.map((finding) => {
    const late = decided.find(({ id }) => id === finding.id);
    return late ? { ...finding, status: late.status, reason: late.reason } : finding;
  });
}

function resultOf(
  { flow, plan }: Review,
  { lead, team, reports, discourse, findings, requirements }: Work,
): ReviewResult {
  const paths = reviewable(plan.files).map(({ path }) => path);
  const examined = new Set(reports.flatMap(({ report }) => report?.examined ?? []));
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
    unexamined: plan.wanted.depth === 'checks' ? [] : paths.filter((path) => !examined.has(path)),
    failed: [...(lead ? [lead] : []), ...reports, ...discourse].flatMap(({ name, failure }) =>
      failure === undefined ? [] : [{ job: name, reason: failure }],
    ),
    lead: summary === null ? null : { summary, risks, focus },
    reviewers: team.map(({ files, ...seat }, index) => ({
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
