import { inParallel } from '../../engine/runner/in-parallel.ts';
import type { Case } from '../../eval/case-file.ts';
import { caseRepository } from '../../eval/case-repository.ts';
import { scoredText, totalsText } from '../../eval/eval-text.ts';
import { type Scored, score, type Trial, totalOf } from '../../eval/score.ts';
import { baselineTrial, musterTrial } from '../../eval/trials.ts';
import { count } from '../../text/count.ts';
import type { Call } from '../call.ts';
import type { Trying } from './method.ts';

export async function runCases(call: Call, cases: Case[], { work, method, wanted }: Trying): Promise<number> {
  const pool = { limit: call.number('parallel') ?? 1, signal: method.signal };
  const results = await inParallel(cases, pool, async (each, signal) => {
    const repo = caseRepository(work, each, method.identity);
    const scored = async (who: string, trial: typeof baselineTrial): Promise<Scored> => {
      const done: Trial = await trial(repo, { ...method, signal });
      const result = score(each.defects, { ...done, remarks: done.remarks.filter(wanted) });
      call.warn(`${each.name.padEnd(30)} ${who.padEnd(9)} ${scoredText(result)}`);
      return result;
    };
    // The baseline goes first, while no report lies in the repository for it to read. It leaves none itself.
    const baseline = call.request.flags.baseline ? await scored('baseline', baselineTrial) : undefined;
    return { name: each.name, muster: await scored('muster', musterTrial), baseline };
  });
  const baselines = results.flatMap(({ baseline }) => baseline ?? []);
  const totals = {
    muster: totalOf(results.map(({ muster }) => muster)),
    ...(baselines.length > 0 && { baseline: totalOf(baselines) }),
  };
  call.print({ ...totals, cases: results }, () => `${count(cases.length, 'case')}\n\n${totalsText(totals)}`);
  return Number(Object.values(totals).some(({ incomplete }) => incomplete > 0));
}
