import * as z from 'zod';
import { composeBrief, quoted } from '../../context/brief.ts';
import { readingGuide } from '../../context/brief-code.ts';
import type { Flow } from '../../engine/flow.ts';
import { oneOf, optional, ReportReader, sentence } from '../../engine/report-reader.ts';
import type { Checked } from '../../engine/workflow.ts';
import { SEVERITIES } from '../../findings/finding.ts';
import { citationShape, placeOrFault } from '../review/citation.ts';
import type { ReviewedCode } from '../review/reviewed-code.ts';
import { type Feedback, type FeedbackItem, feedbackKey, NO_ADVICE, type Unplaced } from './feedback.ts';

export interface Triage {
  items: FeedbackItem[];
  unplaced: Unplaced[];
  failure?: string;
}

type Texts = Feedback['texts'];

const itemSchema = z.object({
  ...citationShape,
  severity: oneOf(SEVERITIES),
  title: sentence,
  why: sentence,
  fix: optional(sentence),
});

/** Has one agent tie prose to the code. The same prose is read once on a branch, since no two readings are alike. */
export function triage(flow: Flow, code: ReviewedCode, texts: Texts, model: string): Triage {
  if (texts.length === 0) return { items: [], unplaced: [] };
  const { notes } = flow.store;
  const note = `triage:${code.target.branch}:${feedbackKey(texts.map(({ text }) => text))}`;
  const earlier = flow.once('triage-known', () => notes.get<Triage>(note));
  if (earlier) return earlier;
  const [result] = flow.jobs<Triage>('triage', [
    {
      name: 'triager',
      role: 'triager',
      model,
      files: [],
      brief: (job) => brief(job, code, texts),
      check: (raw) => check(code, `feedback:${texts.map(({ name }) => name).join('+')}`, raw),
    },
  ]);
  const report = result?.report;
  if (!report) return { items: [], unplaced: [], failure: result?.failure };
  // A reading that placed nothing is not worth keeping: the user may have been on the wrong code.
  if (report.items.length > 0) flow.atomically('triage-kept', () => notes.set(note, report));
  return report;
}

function brief(job: string, code: ReviewedCode, texts: Texts): string {
  return composeBrief({
    job,
    role: 'triager',
    sections: [
      ['Reading the code', readingGuide(code.target)],
      ['The feedback', texts.map(({ name, text }) => quoted(`From ${JSON.stringify(name)}:`, text)).join('\n\n')],
    ],
    example: {
      findings: [
        {
          path: 'src/refund.ts',
          line: 31,
          quote: 'if (amount > order.total) throw',
          severity: 'high',
          title: 'Repeated refunds can exceed the amount paid',
          why: 'Each refund is compared with the total, not with what is left of it.',
          fix: 'Subtract earlier refunds first.',
        },
      ],
      unplaced: [{ item: 'The retry logic looks fragile.', why: 'No code in the repository retries anything.' }],
    },
    fields: [
      '`findings`: one for each request that you can tie to code. `quote` is that code as it stands now, copied exactly.',
      `\`severity\`: ${SEVERITIES.join(', ')}. Take the feedback's own rating where it gives one.`,
      '`unplaced`: every other request, in its own words, with why it has no place. Either list may be empty.',
    ],
  });
}

function check(code: ReviewedCode, reviewer: string, raw: Record<string, unknown>): Checked<Triage> {
  const reader = new ReportReader(raw);
  const given = reader.field('findings', z.array(z.unknown()));
  const unplaced = reader.list('unplaced', z.object({ item: sentence, why: sentence }), (each) => each);
  const placed = new Set<string>();
  const items = reader.list('findings', itemSchema, ({ severity, title, why, fix = NO_ADVICE, ...cited }, where) => {
    const place = placeOrFault(code, reader, cited, where);
    if (!place) return undefined;
    placed.add(where);
    const { path, line, quote } = place;
    return { key: feedbackKey(path, quote, title), reviewer, path, line, quotes: [quote], severity, title, why, fix };
  });
  // If the agent never mends these, the user is still told of them.
  const faulty = (given ?? [])
    .filter((_, at) => !placed.has(`findings[${at}]`))
    .map((each) => z.object({ title: sentence }).safeParse(each).data?.title ?? JSON.stringify(each))
    .map((item) => ({ item, why: 'The agent could not tie it to the code.' }));
  return { faults: reader.faults, report: given && { items, unplaced: [...unplaced, ...faulty] } };
}
