import * as z from 'zod';
import { modelFor } from '../../config/models.ts';
import { bullets, composeBrief, quoted } from '../../context/brief.ts';
import { oneOf, optional, ReportReader, sentence } from '../../engine/report-reader.ts';
import type { Checked, JobResult } from '../../engine/workflow.ts';
import { describeGates } from '../../gates/compare-gates.ts';
import { changeText } from '../editing/change-text.ts';
import { pinnedCode } from '../editing/pinned-code.ts';
import type { Change } from '../editing/swap.ts';
import { citationSchema, placeOrFault } from '../review/citation.ts';
import type { ReviewedCode } from '../review/reviewed-code.ts';
import type { Implementing } from './implementing.ts';

export interface Alignment {
  /** `place` is "path:line". */
  criteria: { text: string; rating: 'met' | 'unmet' | 'unclear'; why: string; place?: string }[];
  /** What the request asks for, no criterion covers, and the change lacks. */
  missed: string[];
  creep: { place: string; what: string; remove: boolean }[];
}

const ratingSchema = z.object({
  criterion: z.coerce.number().int(),
  rating: oneOf(['met', 'unmet', 'unclear']),
  why: sentence,
  evidence: optional(citationSchema),
});
const creepSchema = z.object({ what: sentence, remove: z.boolean(), evidence: citationSchema });

/** Has an agent that wrote none of it hold the change against the request. */
export function align(implementing: Implementing, name: string, change: Change): JobResult<Alignment> | undefined {
  const { flow, config, work, plan, baseline, books } = implementing;
  const { before, after, files } = change;
  const criteria = plan.criteria.length > 0 ? plan.criteria : [plan.goal || plan.title];
  const { gates } = books;
  const brief = (job: string): string =>
    composeBrief({
      job,
      role: 'aligner',
      sections: [
        ['The request', quoted('The user asked for this:', work.text)],
        ['The criteria', quoted('Rate each:', criteria.map((text, at) => `${at + 1}. ${text}`).join('\n'))],
        ['The plan', quoted('Its goal and constraints:', bullets([plan.goal, ...plan.constraints]))],
        ['The change', changeText(flow.repo, before, after, files)],
        ['The code', `Read any file as it now stands with \`git show ${after.slice(0, 12)}:<path>\`.`],
        ['The gates', quoted('Muster ran these on the change:', gates && describeGates(gates, baseline.report))],
      ],
      example: EXAMPLE,
      fields: FIELDS,
    });
  const check = (raw: Record<string, unknown>): Checked<Alignment> =>
    checkAlignment(pinnedCode(flow.repo, 'the change', before, after), criteria, raw);
  return flow.jobs('align', [{ name, role: 'aligner', model: modelFor(config, 'judge'), files, brief, check }])[0];
}

/** What a coder must put right. */
export function misalignments({ criteria, missed, creep }: Alignment): string[] {
  return [
    ...criteria.filter(({ rating }) => rating === 'unmet').map(({ text, why }) => `Not met: ${text} (${why})`),
    ...missed.map((text) => `The request asks for this, and the change lacks it: ${text}`),
    ...creep.filter(({ remove }) => remove).map(({ place, what }) => `Not asked for, so take it out: ${place} ${what}`),
  ];
}

function checkAlignment(
  code: ReviewedCode,
  texts: readonly string[],
  raw: Record<string, unknown>,
): Checked<Alignment> {
  const reader = new ReportReader(raw);
  const placed = (evidence: z.infer<typeof citationSchema>, where: string): string | undefined => {
    const place = placeOrFault(code, reader, evidence, `${where}.evidence`);
    return place && `${place.path}:${place.line}`;
  };
  const rated = new Map<number, Alignment['criteria'][number]>();
  reader.list('criteria', ratingSchema, ({ criterion, rating, why, evidence }, where) => {
    const text = texts[criterion - 1];
    if (text === undefined) return reader.fault(`${where}.criterion: must be a number from 1 to ${texts.length}.`);
    if (rated.has(criterion)) return reader.fault(`${where}: criterion ${criterion} is rated twice.`);
    if (rating === 'met' && !evidence) return reader.fault(`${where}.evidence: quote the code that meets it.`);
    const place = evidence && placed(evidence, where);
    return rating === 'met' && !place ? undefined : rated.set(criterion, { text, rating, why, place });
  });
  const unrated = texts.map((_, at) => at + 1).filter((number) => !rated.has(number));
  if (unrated.length > 0) reader.fault(`criteria: there is no valid rating for ${unrated.join(', ')}.`);
  const criteria = texts.map(
    (text, at) => rated.get(at + 1) ?? { text, rating: 'unclear' as const, why: 'No rating with evidence was given.' },
  );
  const creep = reader.list('creep', creepSchema, ({ what, remove, evidence }, where) => {
    const place = placed(evidence, where);
    return place === undefined ? undefined : { place, what, remove };
  });
  const report = { criteria, missed: reader.sentences('missed'), creep };
  return { faults: reader.faults, report: rated.size > 0 ? report : undefined };
}

const EXAMPLE = {
  criteria: [
    {
      criterion: 1,
      rating: 'met',
      why: 'refund() throws before it writes anything, and a test covers that.',
      evidence: { path: 'src/refund.ts', line: 14, quote: "if (cents > left) throw new RangeError('amount');" },
    },
    { criterion: 2, rating: 'unmet', why: 'A partial refund sends no receipt: only refundAll() calls the mailer.' },
  ],
  missed: [],
  creep: [
    {
      what: 'Adds a CSV export of refunds.',
      remove: true,
      evidence: { path: 'src/refund.ts', line: 40, quote: 'export function toCsv(refunds) {' },
    },
  ],
};

const FIELDS = [
  '`criteria`: one entry for each, by its number. `rating` is `met`, `unmet` or `unclear`. `met` needs `evidence`: lines copied from the code or a test as they now stand. For a criterion that something stays as it was, or that the checks pass, quote the test that holds it.',
  '`missed`: what the request plainly asks for, no criterion covers, and the change lacks. One sentence each, or `[]`.',
  '`creep`: what the change adds that the request does not need, or `[]`. `remove: true` sends it back to a coder, and `false` only tells the user.',
];
