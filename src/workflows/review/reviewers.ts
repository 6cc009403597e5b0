import { bullets, composeBrief, quoted } from '../../context/brief.ts';
import { describeFile, readingGuide, renderDiff, renderFinding } from '../../context/brief-code.ts';
import { renderBackground, renderStandards } from '../../context/standards.ts';
import type { JobResult } from '../../engine/workflow.ts';
import { type Finding, isShown, isUnsettled } from '../../findings/finding.ts';
import { isCheck } from '../../findings/merge.ts';
import type { Requirement } from '../../report/review-result.ts';
import { listSome } from '../../text/count.ts';
import type { LeadReport } from './lead.ts';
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

/** Open findings in the seat's files. The first seat takes those in nobody's, since a fix can lie in another file. */
function priorFor({ plan }: Review, seat: Reviewer, team: Reviewer[]): Finding[] {
  const holds = ({ files }: Reviewer, { path, cause }: Finding): boolean =>
    files.includes(path) || files.includes(cause?.path ?? path);
  return plan.earlier
    .filter(
      ({ finding, code }) =>
        isUnsettled(finding) &&
        isShown(finding) &&
        !finding.reviewers.every(isCheck) &&
        (code === 'same' || code === 'edited'),
    )
    .filter(({ finding, touched }) => {
      if (holds(seat, finding)) return true;
      return (
        seat === team[0] && (touched || finding.class === 'blocking') && !team.some((other) => holds(other, finding))
      );
    })
    .map(({ finding }) => finding);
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
  const caught = plan.checks
    .filter(({ path }) => mine.has(path))
    .map(({ path, line, title }) => `${path}:${line} ${title}`);
  const later =
    plan.round > 1
      ? 'Earlier rounds reviewed part of this branch, so a file may show only what changed since.\n\n'
      : '';
  const rated = requirements.map(
    ({ id, text, status }) => `${id}${plan.inherited ? ` (last rated ${status})` : ''}: ${text}`,
  );
  const priorIntro =
    'Earlier rounds reported these. Check each against the code as it is now, and answer in `prior`, not in `findings`.';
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
      ['Open findings', prior.length > 0 ? [priorIntro, ...prior.map(renderFinding)].join('\n\n') : ''],
      ['Already reported', quoted('Automatic checks found these, so leave them out.', caught.slice(0, 50).join('\n'))],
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
