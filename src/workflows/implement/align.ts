import * as z from 'zod';
import { modelFor } from '../../config/models.ts';
import { bullets, composeBrief, quoted } from '../../context/brief.ts';
import { ReportReader, sentence } from '../../engine/report-reader.ts';
import type { Checked, JobResult } from '../../engine/workflow.ts';
import { describeGates } from '../../gates/compare-gates.ts';
import { changeText } from '../editing/change-text.ts';
import { pinnedCode } from '../editing/pinned-code.ts';
import type { Change } from '../editing/swap.ts';
import { type RatedCriterion, readRatings } from '../read-ratings.ts';
import { citationSchema, placeOrFault } from '../review/citation.ts';
import type { ReviewedCode } from '../review/reviewed-code.ts';
import type { Implementing } from './implementing.ts';

export interface Alignment {
  criteria: RatedCriterion[];
  /** What the request asks for, no criterion covers, and the change lacks. */
  missed: string[];
  /** `place` is "path:line". */
  creep: { place: string; what: string; remove: boolean }[];
}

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
  const rated = readRatings(code, reader, texts);
  const criteria = texts.map(
    (text, at) => rated.get(at + 1) ?? { text, rating: 'unclear' as const, why: 'No rating with evidence was given.' },
  );
  const creep = reader.list('creep', creepSchema, ({ what, remove, evidence }, where) => {
    const found = placeOrFault(code, reader, evidence, `${where}.evidence`);
    return found && { place: `${found.path}:${found.line}`, what, remove };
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
