// Scripted investigators for the broken shop, whose total skips the first item.
import { FIRST_ITEM, testOf } from './broken-shop.ts';
import { councilReply } from './council.ts';

export const SYMPTOM = 'a basket with one item costs nothing';
export const REPRODUCTION = 'test/first-item.test.js';
export const FAILING_TEST = testOf('total', 'total', 'equal(total([{ price: 5, count: 2 }]), 10)');
export const CAUSE = 'The loop in total() starts at index 1.';
export const WRONG_CLAIMS = [
  'Prices arrive as strings and add up to NaN.',
  'A discount of 100 percent is applied by default.',
  'The sum is reset on each turn of the loop.',
];

export function hypotheses(...claims) {
  return { hypotheses: claims.map((claim) => ({ claim, test: 'Read src/total.js.' })) };
}

/** Nothing for a job that is no investigator's or councillor's. */
export function debugReply(job) {
  if (job.name === 'reproducer') {
    return { write: { [REPRODUCTION]: FAILING_TEST }, test: REPRODUCTION, notes: 'Two items at 5 come to 0.' };
  }
  if (job.name.startsWith('hypotheses-')) return hypotheses(WRONG_CLAIMS[0], CAUSE, WRONG_CLAIMS[1]);
  if (!job.name.startsWith('investigator-')) return councilReply(job);
  const { path, line, quote, why, fix } = FIRST_ITEM;
  return job.text.includes(CAUSE)
    ? { status: 'confirmed', reasoning: why, evidence: [{ path, line, quote }], fix, files: [path] }
    : {
        status: 'refuted',
        reasoning: 'Only plain numbers are added.',
        evidence: [{ path, line, quote: 'let sum = 0;' }],
      };
}
