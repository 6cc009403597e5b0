import { bullets, composeBrief, quoted } from '../../context/brief.ts';
import { describeFile, readingGuide, renderDiff } from '../../context/brief-code.ts';
import { renderBackground, renderStandards } from '../../context/standards.ts';
import type { JobResult } from '../../engine/workflow.ts';
import type { Finding } from '../../findings/finding.ts';
import type { Requirement } from '../../report/review-result.ts';
import { listSome } from '../../text/count.ts';
import type { LeadReport } from './lead.ts';
import { knownSections, priorFor } from './prior.ts';
import type { Review } from './review.ts';
import { checkReviewerReport, FINDING_EXAMPLE, FINDING_FIELDS, type ReviewerReport } from './reviewer-report.ts';
import type { Reviewer } from './seats.ts';

interface Briefing {
  lead: LeadReport | undefined;
  requirements: Requirement[];
}

export function askReviewers(review: Review, team: Reviewer[], briefing: Briefing): JobResult<ReviewerReport>[] {
  const specs = team.map((seat) => {
    const prior = priorFor(review, seat, team);
    const asked = {
      ...seat,
      prior: prior.map(({ id }) => id),
      requirements: briefing.requirements.map(({ id }) => id),
    };
    return {
      name: seat.name,
      role: 'reviewer',
      model: seat.model,
      files: seat.files,
      brief: (id: string) => brief(review, id, seat, prior, briefing),
      check: (raw: Record<string, unknown>) => checkReviewerReport(review.code, asked, raw),
    };
  });
  return review.flow.jobs('reviews', specs);
}

function leadNotes(lead: LeadReport | undefined): string {
  if (!lead) return '';
  const part = (heading: string, items: string[]): string =>
    items.length > 0 ? `\n\n${heading}:\n${bullets(items)}` : '';
  const notes =
    lead.summary +
    part('Risks', lead.risks) +
    part('Worth tracing', lead.focus) +
    part('Already asked of the author', lead.questions);
  return quoted('These are leads to check, not findings, and not the limit of your review.', notes);
}

function brief(
  review: Review,
  job: string,
  seat: Reviewer,
  prior: Finding[],
  { lead, requirements }: Briefing,
): string {
  const { plan, code } = review;
  const personas = review.personas();
  const checklists = seat.checklists.flatMap((focus) => personas.filter((persona) => persona.focus === focus));
  const mine = new Set(seat.files);
  const others = plan.files.filter(({ path }) => !mine.has(path)).map(describeFile);
  const later =
    plan.round > 1
      ? 'Earlier rounds reviewed part of this branch, so a file may show only what changed since.\n\n'
      : '';
  const rated = requirements.map(
    ({ id, text, status }) => `${id}${plan.inherited ? ` (last rated ${status})` : ''}: ${text}`,
  );
  return composeBrief({
    job,
    role: 'reviewer',
    sections: [
      ['Reading the code', readingGuide(plan.target)],
      ...checklists.map(({ focus, checklist }): [string, string] => [`Checklist: ${focus}`, checklist]),
      ["The project's standards", renderStandards(plan.context, seat.files)],
      ['Background', renderBackground(plan.context)],
      ["The lead's notes", leadNotes(lead)],
      ['Requirements', quoted('The change is meant to meet these. Rate them in `requirements`.', rated.join('\n'))],
      ...knownSections(review, seat, prior),
      ['Also changed, but not assigned to you', listSome(others, 40)],
      ['The change', later + renderDiff(code.changesOf(seat.files))],
    ],
    example: {
      examined: ['src/refund.ts'],
      findings: [FINDING_EXAMPLE],
      ...(rated.length > 0 && {
        requirements: [{ id: 'R1', status: 'partial', evidence: 'src/refund.ts:12 checks one refund, not their sum.' }],
      }),
      ...(prior[0] && { prior: [{ id: prior[0].id, status: 'fixed', evidence: 'The query now takes a parameter.' }] }),
      questions: [],
      praise: [],
    },
    fields: [
      '`examined`: the path of each file under "The change", once you have read its diff.',
      ...FINDING_FIELDS,
      ...(rated.length > 0
        ? [
            '`requirements`: `met`, `partial`, `unmet` or `unclear`. Leave out an item that your files say nothing about.',
          ]
        : []),
      ...(prior[0] ? ['`prior`: for each open finding, `fixed` if the defect is gone, else `open`.'] : []),
      '`questions` for the author and `praise` for something specific done well: plain sentences, two of each at most, and often none.',
    ],
  });
}
