import { pathsBetween, workingTree } from '../../git/snapshot.ts';
import { listSome } from '../../text/count.ts';
import { deliberate, type Ruling } from '../council/deliberate.ts';
import { releaseWorktree } from '../editing/hold-worktree.ts';
import { leftBranch } from '../editing/land-change.ts';
import { takeOut } from '../editing/swap.ts';
import { type Cause, causeOf, type Result, resultText } from './converge.ts';
import type { Inquiry } from './inquiry.ts';
import { investigate } from './investigate.ts';
import { type Reproduction, reproduce } from './reproduce.ts';

export interface Diagnosis {
  reproduction: Reproduction;
  results: Result[];
  ruling?: Ruling;
  cause?: Cause;
  notes: string[];
}

/** From a symptom to its cause. It ends with the reproduction off the disk. */
export function diagnose(inquiry: Inquiry, withCouncil: boolean): Diagnosis {
  const reproduction = reproduce(inquiry);
  const { results, notes } = investigate(inquiry, reproduction);
  const council = withCouncil ? askCouncil(inquiry, reproduction, results) : undefined;
  if (council && 'failure' in council) notes.push(council.failure);
  const ruling = council && 'winner' in council ? council : undefined;
  notes.push(...(ruling?.notes ?? []), ...inquiry.flow.once('tidy', () => tidy(inquiry, reproduction)));
  return { reproduction, results, ruling, notes, cause: causeOf(results, Boolean(reproduction.proof), ruling?.winner) };
}

function askCouncil(
  { flow, config, symptom }: Inquiry,
  { account, proof }: Reproduction,
  results: readonly Result[],
): ReturnType<typeof deliberate> {
  return deliberate(flow, config, {
    problem: [symptom, account, proof?.output].filter(Boolean).join('\n\n'),
    attempts: results.map((result) => `A hypothesis was investigated. ${resultText(result)}`),
    files: [...new Set(results.flatMap(({ evidence }) => evidence.map(({ path }) => path)))],
  });
}

/** Removes only what the reproducer added. Any other change may be the user's, so it is named and stays. */
function tidy({ flow, baseline }: Inquiry, { added }: Reproduction): string[] {
  const { repo } = flow;
  if (added) takeOut(repo, added);
  releaseWorktree(flow);
  if (leftBranch(flow, baseline)) return ['Another branch was checked out during the investigation.'];
  const changed = pathsBetween(repo, baseline.origin, workingTree(repo));
  return changed.length > 0 ? [`Changed during the investigation, and left so: ${listSome(changed)}.`] : [];
}
