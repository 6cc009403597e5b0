import { bullets, composeBrief, quoted, type Section } from '../../context/brief.ts';
import { describeFile, readingGuide, renderDiff } from '../../context/brief-code.ts';
import { renderBackground, renderStandards } from '../../context/standards.ts';
import { MAX_AT_ONCE } from '../../engine/step.ts';
import type { JobResult } from '../../engine/workflow.ts';
import type { Finding } from '../../findings/finding.ts';
import { renderKnowledge } from '../../memory/knowledge-section.ts';
import type { Requirement } from '../../report/review-result.ts';
import { clip } from '../../text/clip.ts';
import { listSome } from '../../text/count.ts';
import { crossShardSections } from './cross-shard.ts';
import type { LeadReport } from './lead.ts';
import { knownSections, priorFor } from './prior.ts';
import type { Review } from './review.ts';
import { checkReviewerReport, FINDING_EXAMPLE, FINDING_FIELDS, type ReviewerReport } from './reviewer-report.ts';
import type { Reviewer } from './seats.ts';

interface Briefing {
  lead: LeadReport | undefined;
  requirements: Requirement[];
}

export const REVIEW_PHASE = 'reviews';
/** The room for related code, as a share of the room for the diff. */
export const RELATED_SHARE = 1 / 4;
const LONGEST_NOTES = 6000;
const OTHERS_NAMED = 40;

export function askReviewers(review: Review, team: Reviewer[], briefing: Briefing): JobResult<ReviewerReport>[] {
  const specs = team.map((seat, at) => {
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
      brief(id: string) {
        // The first step's briefs are written together, and share one search.
        if (at === 0) review.related().prepare(team.slice(0, MAX_AT_ONCE).map((each) => subjectOf(review, each)));
        return brief(review, id, seat, prior, briefing);
      },
      check: (raw: Record<string, unknown>) =>
        checkReviewerReport(review.code, asked, seat.across ? { ...raw, examined: [] } : raw),
    };
  });
  return review.flow.jobs(REVIEW_PHASE, specs);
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
  return quoted(
    'These are leads to check, not findings, and not the limit of your review.',
    clip(notes, LONGEST_NOTES),
  );
}

/** The part of the change that a seat is shown, and the room for the code related to it. */
function subjectOf(
  { plan, code, shards }: Review,
  seat: Reviewer,
): { files: ReturnType<Review['code']['piecesOf']>; budget: number } {
  const mine = new Set(seat.files);
  const files = code.piecesOf((shards()[seat.shard ?? 0] ?? []).filter(({ path }) => mine.has(path)));
  return { files, budget: Math.floor(plan.config.review.shard_size * RELATED_SHARE) };
}

function changeSections(review: Review, seat: Reviewer): Section[] {
  const { plan } = review;
  const shards = review.shards();
  const mine = new Set(seat.files);
  const { files: shown, budget } = subjectOf(review, seat);
  const others = plan.files.filter(({ path }) => !mine.has(path));
  const named = others.map((file, index) => (index < OTHERS_NAMED ? describeFile(file) : ''));
  const notes = [
    seat.shard === undefined
      ? ''
      : `This is shard ${seat.shard + 1} of ${shards.length}. What seems to be missing may be in another, so search before you report it.`,
    plan.round > 1 ? 'Earlier rounds reviewed part of this branch, so a file may show only what changed since.' : '',
  ];
  return [
    ['Also changed, but not assigned to you', listSome(named, OTHERS_NAMED)],
    ['The change', [...notes.filter(Boolean), renderDiff(shown)].join('\n\n')],
    ['Related code', review.related().render(shown, budget)],
  ];
}

function brief(
  review: Review,
  job: string,
  seat: Reviewer,
  prior: Finding[],
  { lead, requirements }: Briefing,
): string {
  const { plan } = review;
  const personas = review.personas();
  const checklists = seat.checklists.flatMap((focus) => personas.filter((persona) => persona.focus === focus));
  const governed = seat.across ? plan.files.map(({ path }) => path) : seat.files;
  const rated = requirements.map(
    ({ id, text, status }) => `${id}${plan.inherited ? ` (last rated ${status})` : ''}: ${text}`,
  );
  return composeBrief({
    job,
    role: 'reviewer',
    sections: [
      ['Reading the code', readingGuide(plan.target)],
      ...checklists.map(({ focus, checklist }): [string, string] => [`Checklist: ${focus}`, checklist]),
      ["The project's standards", renderStandards(plan.context, governed)],
      renderKnowledge(plan.knowledge ?? [], governed),
      ['Background', renderBackground(plan.context)],
      ["The lead's notes", leadNotes(lead)],
      ['Requirements', quoted('The change is meant to meet these. Rate them in `requirements`.', rated.join('\n'))],
      ...knownSections(review, seat, prior),
      ...(seat.across ? crossShardSections(review) : changeSections(review, seat)),
    ],
    example: {
      ...(!seat.across && { examined: ['src/refund.ts'] }),
      findings: [FINDING_EXAMPLE],
      ...(rated.length > 0 && {
        requirements: [{ id: 'R1', status: 'partial', evidence: 'src/refund.ts:12 checks one refund, not their sum.' }],
      }),
      ...(prior[0] && { prior: [{ id: prior[0].id, status: 'fixed', evidence: 'The query now takes a parameter.' }] }),
      questions: [],
      praise: [],
    },
    fields: [
      ...(seat.across ? [] : ['`examined`: the path of each file under "The change", once you have read its diff.']),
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
