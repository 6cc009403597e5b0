import * as z from 'zod';
import { modelFor } from '../../config/models.ts';
import { composeBrief, quoted, type Section } from '../../context/brief.ts';
import { readingGuide, renderFinding } from '../../context/brief-code.ts';
import { renderStandards } from '../../context/standards.ts';
import { oneOf, optional, ReportReader, sentence } from '../../engine/report-reader.ts';
import type { Checked, JobSpec } from '../../engine/workflow.ts';
import type { Claim, Exchange, Finding } from '../../findings/finding.ts';
import { clip } from '../../text/clip.ts';
import { listSome } from '../../text/count.ts';
import { citationSchema, placeOrFault } from './citation.ts';
import type { Review } from './review.ts';
import { claimOf, FINDING_EXAMPLE, FINDING_FIELDS, findingSchema } from './reviewer-report.ts';
import type { Reviewer } from './seats.ts';

export interface DiscourseReport {
  responses: (Exchange & { finding: string })[];
  surfaced: Claim[];
}

type Move = Exchange['move'];

/** One kind of turn in the discourse. */
interface Turn {
  role: string;
  task: string;
  moves: Partial<Record<Move, string>>;
  /** Whether every finding needs a response. */
  each: boolean;
}

const CHALLENGE =
  'it is wrong. Give `evidence`, the code that shows so, as `{"path", "line", "quote"}` copied from the file.';

const ANSWER: Turn = {
  role: 'panelist',
  task: 'Other reviewers reported the findings below. Answer those that you can check, and pass over the rest.',
  moves: {
    AGREE: 'you checked it, and it holds.',
    CHALLENGE,
    CONNECT: 'it shares a cause with another finding, or makes it worse. Name that one in `related`.',
    SURFACE: 'it led you to a defect that nobody reported. Give that defect in `new`.',
  },
  each: false,
};

const REFUTE: Turn = {
  role: 'skeptic',
  task: 'Try to refute each finding below.',
  moves: { UPHOLD: 'you could not refute it. Say what you checked.', CHALLENGE },
  each: true,
};

const DEFEND: Turn = {
  role: 'panelist',
  task: 'The findings below were made from your focus, and have been challenged. Check each challenge against the code.',
  moves: { DEFEND: 'the finding holds. Say what the challenge overlooks.', WITHDRAW: 'the challenge is right.' },
  each: true,
};

export function answerJob(
  review: Review,
  seat: Reviewer,
  findings: Finding[],
  own: Finding[],
): JobSpec<DiscourseReport> {
  const yours = own.map(({ id, path, line, title }) => `${id} ${path}:${line} ${clip(title, 200)}`).join('\n');
  const extra: Section[] = [
    focusOf(seat),
    ['Your own findings', quoted('These need no answer. You can connect others to them.', yours)],
  ];
  return job(review, ANSWER, {
    name: `answer-${seat.focus}`,
    speaker: seat.name,
    model: seat.model,
    findings,
    own,
    extra,
  });
}

export function refuteJob(review: Review, number: number, findings: Finding[]): JobSpec<DiscourseReport> {
  const name = `skeptic-${number}`;
  return job(review, REFUTE, {
    name,
    speaker: name,
    model: modelFor(review.plan.config, 'skeptic'),
    findings,
    own: [],
    extra: [],
  });
}

export function defendJob(
  review: Review,
  seat: Reviewer,
  batch: number,
  findings: Finding[],
): JobSpec<DiscourseReport> {
  const extra = [focusOf(seat)];
  return job(review, DEFEND, {
    name: `defend-${seat.focus}${batch > 1 ? `-batch${batch}` : ''}`,
    speaker: seat.name,
    model: seat.model,
    findings,
    own: [],
    extra,
  });
}

function focusOf({ focus }: Reviewer): Section {
  return ['Your focus', `You speak for the ${focus} review.`];
}

interface Speech {
  name: string;
  speaker: string;
  model: string;
  findings: Finding[];
  own: Finding[];
  extra: Section[];
}

function job(review: Review, turn: Turn, speech: Speech): JobSpec<DiscourseReport> {
  const files = [...new Set(speech.findings.map(({ path }) => path))];
  return {
    name: speech.name,
    role: turn.role,
    model: speech.model,
    files,
    brief: (id) => brief(review, id, turn, speech, files),
    check: (raw) => check(review, turn, speech, raw),
  };
}

function withChallenges(finding: Finding): string {
  const challenges = finding.exchanges
    .filter(({ move }) => move === 'CHALLENGE')
    .map(({ reviewer, text, evidence }) =>
      quoted(
        `${reviewer} challenges it:`,
        `${clip(text, 600)}\n\n${evidence?.path}:${evidence?.line}\n${clip(evidence?.quote ?? '', 400)}`,
      ),
    );
  return [renderFinding(finding), ...challenges].join('\n\n');
}

function brief({ plan }: Review, job: string, turn: Turn, { findings, extra }: Speech, files: string[]): string {
  const moves = Object.entries(turn.moves);
  const surfaces = turn.moves.SURFACE
    ? [`\`new\` has this shape: \`${JSON.stringify(FINDING_EXAMPLE)}\``, ...FINDING_FIELDS.slice(0, 3)]
    : [];
  return composeBrief({
    job,
    role: turn.role,
    sections: [
      ['Reading the code', readingGuide(plan.target)],
      ["The project's standards", renderStandards(plan.context, files)],
      ['Requirements', quoted('The change is meant to meet these.', plan.inherited?.text ?? plan.wanted.requirements)],
      ...extra,
      ['Findings', [turn.task, ...findings.map(withChallenges)].join('\n\n')],
    ],
    example: {
      responses: [
        { finding: findings[0]?.id, move: moves[0]?.[0], text: 'One or two sentences on what you saw in the code.' },
      ],
    },
    fields: [
      turn.each ? '`responses`: one for each finding.' : '`responses` may be empty.',
      ...moves.map(([move, meaning]) => `\`"move": "${move}"\`: ${meaning}`),
      ...surfaces,
    ],
  });
}

function check(
  { code }: Review,
  turn: Turn,
  { speaker, findings, own }: Speech,
  raw: Record<string, unknown>,
): Checked<DiscourseReport> {
  const reader = new ReportReader(raw);
  if (reader.field('responses', z.array(z.unknown())) === undefined) return { faults: reader.faults };
  const ids = findings.map(({ id }) => id);
  const known = [...ids, ...own.map(({ id }) => id)];
  const schema = z.object({
    finding: oneOf((turn.each ? ids : known) as [string, ...string[]]),
    move: oneOf(Object.keys(turn.moves) as [Move, ...Move[]]),
    text: sentence,
    evidence: optional(citationSchema),
    related: optional(oneOf(known as [string, ...string[]])),
    new: optional(findingSchema),
  });
  const surfaced: Claim[] = [];
  const responses = reader.list('responses', schema, (item, where) => {
    const { finding, move, text, related } = item;
    // Agreeing with oneself is no second opinion.
    if (!ids.includes(finding) && (move === 'AGREE' || move === 'CHALLENGE')) return undefined;
    if (move === 'CONNECT' && !related) return reader.fault(`${where}.related: CONNECT needs the other finding's id`);
    if (move === 'CHALLENGE' && !item.evidence)
      return reader.fault(`${where}.evidence: CHALLENGE needs the code that refutes the finding`);
    if (move === 'SURFACE') {
      if (!item.new) return reader.fault(`${where}.new: SURFACE needs the new finding`);
      surfaced.push(claimOf(code, reader, speaker, item.new, `${where}.new`));
    }
    const evidence = item.evidence && placeOrFault(code, reader, item.evidence, `${where}.evidence`);
    return move === 'CHALLENGE' && !evidence
      ? undefined
      : { finding, reviewer: speaker, move, text, evidence, related };
  });
  const unanswered = turn.each ? ids.filter((id) => !responses.some(({ finding }) => finding === id)) : [];
  if (unanswered.length > 0) reader.fault(`responses has no valid answer for ${listSome(unanswered, 20)}`);
  return { faults: reader.faults, report: { responses, surfaced } };
}
