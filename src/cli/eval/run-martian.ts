import { MusterError } from '../../errors.ts';
import { type Golden, martianTrial, writeCandidates } from '../../eval/martian.ts';
import type { Remark } from '../../eval/score.ts';
import { count } from '../../text/count.ts';
import type { Call } from '../call.ts';
import type { Trying } from './method.ts';

/** One at a time, since several changes share a clone. */
export async function runMartian(
  call: Call,
  goldens: Golden[],
  out: string,
  { work, method, wanted }: Trying,
): Promise<number> {
  const reviewed: { golden: Golden; remarks: Remark[] }[] = [];
  const problems: { url: string; problem: string }[] = [];
  for (const golden of goldens) {
    let problem: string | undefined;
    try {
      const { remarks, complete } = await martianTrial(work, golden, method);
      reviewed.push({ golden, remarks: remarks.filter(wanted) });
      if (!complete) problem = 'The review is incomplete.';
    } catch (error) {
      if (!(error instanceof MusterError)) throw error;
      problem = `Left out: ${error.message}`;
    }
    if (problem) problems.push({ url: golden.url, problem });
    call.warn(`${golden.url} ${problem ?? count(reviewed.at(-1)?.remarks.length ?? 0, 'candidate')}`);
  }
  const files = writeCandidates(out, reviewed);
  const summary = `Reviewed ${reviewed.length} of ${count(goldens.length, 'change')}. Wrote ${files.join(' and ')}.`;
  call.print({ reviewed: reviewed.length, problems, files }, () => summary);
  return Number(problems.length > 0);
}
