import * as z from 'zod';
import { modelFor } from '../../config/models.ts';
import { composeBrief, quoted } from '../../context/brief.ts';
import { ReportReader, sentence } from '../../engine/report-reader.ts';
import type { Checked, JobSpec } from '../../engine/workflow.ts';
import { dot } from '../../findings/terms.ts';
import { tfIdf } from '../../findings/tf-idf.ts';
import { knowledgeSection } from '../../memory/knowledge-section.ts';
import { methodText } from '../council/method-text.ts';
import { type Hypothesis, type Result, resultText } from './converge.ts';
import { type Inquiry, placeSection, symptomSections } from './inquiry.ts';
import { type Reproduction, reproductionSection } from './reproduce.ts';

const FEWEST = 3;
const MOST = 5;
/** The cosine from which two claims count as one. Rivals about one function share many words, so it is high. */
const SAME_CLAIM = 0.7;

const hypothesisSchema = z.object({ claim: sentence, test: sentence });

export function hypothesisJob(
  inquiry: Inquiry,
  reproduction: Reproduction,
  round: number,
  earlier: readonly Result[],
): JobSpec<Hypothesis[]> {
  const { flow, config, baseline } = inquiry;
  const refuted = earlier.filter(({ status }) => status === 'refuted').map(({ claim }) => claim);
  const tried =
    'None of these was confirmed. Do not repeat one that was refuted. An open one may return with a better test.';
  return {
    name: `hypotheses-${round}`,
    role: 'investigator',
    model: modelFor(config, 'judge'),
    files: [],
    brief: (job) =>
      composeBrief({
        job,
        role: 'investigator',
        sections: [
          ['Your task', methodText('hypothesise')],
          ...symptomSections(inquiry),
          reproductionSection(reproduction),
          ['The first round', quoted(tried, earlier.map(resultText).join('\n\n'))],
          placeSection(inquiry, []),
          // Nobody knows yet which files matter, and a pitfall that was met before is a good hypothesis.
          knowledgeSection(flow, [...flow.repo.listFiles(baseline.origin).keys()]),
        ],
        example: {
          hypotheses: [
            {
              claim: 'refund() compares the amount with the charge, and not with what is left of it.',
              test: 'See whether the limit in src/refund.ts subtracts earlier refunds. If it does, this is wrong.',
            },
          ],
        },
        fields: [
          `\`hypotheses\`: ${FEWEST} to ${MOST}. Muster refuses two that are worded much alike.`,
          '`claim`: the cause, in one sentence. `test`: what to look at or run, and the result that would refute it.',
        ],
      }),
    check: (raw) => checkHypotheses(raw, refuted),
  };
}

/** Keeps those that differ from each other, and from the claims that are already refuted. */
export function checkHypotheses(raw: Record<string, unknown>, refuted: readonly string[]): Checked<Hypothesis[]> {
  const reader = new ReportReader(raw);
  const taken = refuted.map((claim) => ({ claim, name: `the refuted "${claim}"` }));
  const distinct = reader.list('hypotheses', hypothesisSchema, (hypothesis, where) => {
    const twin = taken.find(({ claim }) => isSameClaim(claim, hypothesis.claim));
    if (twin) return reader.fault(`${where} says the same as ${twin.name}. Replace it with another mechanism.`);
    taken.push({ claim: hypothesis.claim, name: where });
    return hypothesis;
  });
  if (distinct.length < FEWEST || distinct.length > MOST) {
    reader.fault(`hypotheses: give ${FEWEST} to ${MOST} distinct ones, not ${distinct.length}.`);
  }
  return { faults: reader.faults, report: distinct.length > 0 ? distinct.slice(0, MOST) : undefined };
}

function isSameClaim(one: string, other: string): boolean {
  const [a, b] = tfIdf([one, other]);
  return one === other || (a !== undefined && b !== undefined && dot(a, b) >= SAME_CLAIM);
}
