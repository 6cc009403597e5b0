import { modelFor } from '../../config/models.ts';
import { bullets, composeBrief, quoted, type Section } from '../../context/brief.ts';
import type { Flow } from '../../engine/flow.ts';
import { ReportReader, sentence } from '../../engine/report-reader.ts';
import type { Checked, JobResult } from '../../engine/workflow.ts';
import { clip } from '../../text/clip.ts';
import { oneLine } from '../../text/printable.ts';
import { type Groundwork, groundSections, planner } from './design-plan.ts';
import { renderPlan, type WorkPlan } from './work-plan.ts';

export interface CheckedPlan {
  plan: WorkPlan;
  /** What is still open, or was never shown to be closed. */
  gaps: string[];
  revised: boolean;
  /** Set when an agent failed, so that no gaps does not mean a sound plan. */
  failure?: string;
}

const MOST_GAPS = 8;
const LONGEST_GAP = 800;

const TASK = `Someone else wrote the plan below. Find what would make a coder who follows it exactly fail the request: a
requirement with no step or no criterion, a caller, test or migration whose file no step names, a claim about the code that
is false, a step that needs a later one, a criterion that nobody could check, or work that nobody asked for. Confirm each
in the code. Another design that you would have preferred is no gap, and an empty list is a good report for a sound plan.`;

/** A fresh agent looks for gaps. If it finds any, the plan is revised once, and another says what remains. */
export function closeGaps(flow: Flow, ground: Groundwork, plan: WorkPlan): CheckedPlan {
  const first = findGaps(flow, ground, plan, []);
  const gaps = first?.report;
  if (!gaps)
    return { plan, gaps: [], revised: false, failure: `Nobody checked the plan for gaps (${first?.failure}).` };
  if (gaps.length === 0) return { plan, gaps, revised: false };

  const revise = 'Give the whole plan again with these gaps closed. If one is mistaken, say why in a decision.';
  const sections: Section[] = [planSection(plan), ['Its gaps', quoted(revise, bullets(gaps))]];
  const [revision] = flow.jobs('revise', [planner(flow, ground, 'reviser', sections)]);
  if (!revision?.report) return { plan, gaps, revised: false, failure: `The revision failed (${revision?.failure}).` };

  const second = findGaps(flow, ground, revision.report, gaps);
  const failure = second?.report ? undefined : `Nobody checked that the revision closed its gaps (${second?.failure}).`;
  return { plan: revision.report, gaps: second?.report ?? gaps, revised: true, failure };
}

function planSection(plan: WorkPlan): Section {
  return ['The plan', quoted('As it stands.', renderPlan(plan))];
}

function findGaps(flow: Flow, ground: Groundwork, plan: WorkPlan, earlier: string[]): JobResult<string[]> | undefined {
  const theirs = ground.document ? ' The choices that the request itself makes are settled.' : '';
  const brief = (job: string): string =>
    composeBrief({
      job,
      role: 'planner',
      sections: [
        ['Your task', TASK + theirs],
        planSection(plan),
        ['Earlier gaps', quoted('It was revised to close these. Repeat any that is still open.', bullets(earlier))],
        ...groundSections(flow, ground),
      ],
      example: { gaps: ['src/export.ts also sums charges and no step names it, so exports would ignore refunds.'] },
      fields: [`\`gaps\`: at most ${MOST_GAPS}, the worst first. Each says what is missing and what would go wrong.`],
    });
  const name = earlier.length > 0 ? 'gaps-2' : 'gaps-1';
  const model = modelFor(ground.config, 'judge');
  return flow.jobs('gaps', [{ name, role: 'planner', model, files: plan.files, brief, check }])[0];
}

function check(raw: Record<string, unknown>): Checked<string[]> {
  const reader = new ReportReader(raw);
  const gaps = reader.field('gaps', sentence.array().max(MOST_GAPS));
  return { faults: reader.faults, report: gaps?.map((gap) => clip(oneLine(gap), LONGEST_GAP)) };
}
