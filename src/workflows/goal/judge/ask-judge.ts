import * as z from 'zod';
import { modelFor } from '../../../config/models.ts';
import { bullets, composeBrief, quoted } from '../../../context/brief.ts';
import { readingGuide } from '../../../context/brief-code.ts';
import type { Flow } from '../../../engine/flow.ts';
import { ReportReader } from '../../../engine/report-reader.ts';
import type { Checked } from '../../../engine/workflow.ts';
import { type Claim, isSerious, isShown } from '../../../findings/finding.ts';
import { diffFiles } from '../../../git/diff.ts';
import { pathsBetween } from '../../../git/snapshot.ts';
import { count, listSome } from '../../../text/count.ts';
import { changeText } from '../../editing/change-text.ts';
import { pinnedCode } from '../../editing/pinned-code.ts';
import { type RatedCriterion, readRatings } from '../../read-ratings.ts';
import type { ReviewedCode } from '../../review/reviewed-code.ts';
import { claimOf, FINDING_EXAMPLE, FINDING_FIELDS, findingSchema } from '../../review/reviewer-report.ts';
import { findingText } from './finding-text.ts';
import { criteriaOf, type Judgement, type Subject, unjudged } from './subject.ts';

interface JudgeReport {
  criteria: Omit<RatedCriterion, 'place'>[];
  findings: (Claim & { blocks: boolean })[];
}

/** One fresh agent rates the criteria and reports defects. The approval is computed from that. */
export function askJudge(flow: Flow, instructions: string, subject: Subject): Judgement {
  const { config, base, head } = subject;
  const files = flow.once('files', () =>
    diffFiles(flow.repo, base, head).flatMap(({ path, leftOut }) => (leftOut ? [] : path)),
  );
  const [result] = flow.jobs('judge', [
    {
      name: 'judge',
      role: 'judge',
      model: modelFor(config, 'judge'),
      files,
      brief: (job) => brief(flow, job, instructions, subject),
      check: (raw) => check(pinnedCode(flow.repo, 'the change', base, head), criteriaOf(subject), files, raw),
    },
  ]);
  if (!result?.report) return unjudged(`The judge gave no valid report: ${result?.failure}`);
  const { criteria, findings } = result.report;
  const open = criteria.filter(({ rating }) => rating !== 'met');
  const lines = [
    ...open.map(({ rating, text, why }) => `${rating === 'unmet' ? 'Not met' : 'Not shown'}: ${text} (${why})`),
    ...findings.map((finding) => `${finding.blocks ? 'Must fix' : 'Optional'}: ${findingText(finding)}`),
  ];
  const met = `${criteria.length - open.length} of ${count(criteriaOf(subject).length, 'criterion', 'criteria')} met`;
  return {
    approved: open.length === 0 && !findings.some(({ blocks }) => blocks),
    feedback: `${met}, with ${count(findings.length, 'finding')}.\n${bullets(lines)}`.trim(),
  };
}

function brief({ repo }: Flow, job: string, instructions: string, subject: Subject): string {
  const { config, title, description, base, head, earlierFeedback } = subject;
  const criteria = criteriaOf(subject).map((text, at) => `${at + 1}. ${text}`);
  const rules = Object.entries(config.rules).flatMap(([level, texts]) => texts.map((text) => `${level}: ${text}`));
  return composeBrief({
    job,
    role: 'judge',
    sections: [
      ["The user's review instructions", instructions],
      ['The project', [config.context, bullets(rules)].join('\n\n')],
      ['The work', quoted('This was asked for:', `${title}\n\n${description}`)],
      ['The criteria', quoted('Rate each:', criteria.join('\n'))],
      ['The last review', quoted('Check each point, and report again any that still holds:', earlierFeedback)],
      ['The code', readingGuide({ label: 'this work', paths: [], head, base })],
      ['The change', changeText(repo, base, head, pathsBetween(repo, base, head))],
    ],
    example: EXAMPLE,
    fields: FIELDS,
  });
}

function check(
  code: ReviewedCode,
  texts: readonly string[],
  files: readonly string[],
  raw: Record<string, unknown>,
): Checked<JudgeReport> {
  const reader = new ReportReader(raw);
  const examined = new Set(reader.field('examined', z.array(z.string()))?.map((path) => code.resolvePath(path)));
  const missed = files.filter((path) => !examined.has(path));
  if (missed.length > 0) reader.fault(`examined lacks files. Read them, then list them: ${listSome(missed, 10)}`);

  const criteria = [...readRatings(code, reader, texts).values()].map(({ place: _, ...rated }) => rated);

  if (raw.findings === undefined) reader.fault('findings: is missing');
  const findings = reader.list('findings', findingSchema, (item, where) => {
    const claim = claimOf(code, reader, 'judge', item, where);
    const isOld = claim.anchored && code.classOf({ ...claim, confidence: 100 }) === 'pre-existing';
    return isShown(claim) ? { ...claim, blocks: isSerious(claim) && !isOld } : undefined;
  });
  // The part that is wrong may be the one that matters, so a faulty report may reject but never approve.
  const rejects = criteria.some(({ rating }) => rating !== 'met') || findings.some(({ blocks }) => blocks);
  return { faults: reader.faults, report: reader.faults.length === 0 || rejects ? { criteria, findings } : undefined };
}

const EXAMPLE = {
  examined: ['src/refund.ts'],
  criteria: [
    {
      criterion: 1,
      rating: 'met',
      why: 'refund() throws before it writes anything.',
      evidence: { path: 'src/refund.ts', line: 9, quote: "if (amount <= 0) throw new RangeError('amount');" },
    },
    { criterion: 2, rating: 'unmet', why: 'A partial refund sends no receipt: only refundAll() calls the mailer.' },
  ],
  findings: [FINDING_EXAMPLE],
};

const FIELDS = [
  '`examined`: every changed text file, once you have read its change, including those whose diff did not fit here.',
  '`criteria`: one entry for each, by its number. `rating` is `met`, `unmet` or `unclear`, and only `met` passes. `met` needs `evidence`: lines copied from the code or a test. For code that had to go, quote it and add `"side": "old"`.',
  '`findings`: the defects, or `[]`. `confidence` is 90 or more when you traced it, and under 60 is not worth reporting.',
  ...FINDING_FIELDS,
];
