import { count } from '../../text/count.ts';
import { commandsOf } from '../editing/baseline.ts';
import { keepPatch } from '../editing/keep-patch.ts';
import { editedMeanwhile, leftBranch } from '../editing/land-change.ts';
import { takeOut } from '../editing/swap.ts';
import { proveFix } from './prove.ts';
import {
  type Attempt,
  changeIn,
  fixesOf,
  type Proof,
  type Proven,
  type Resolving,
  raised,
  standardOf,
  type Wave,
} from './resolving.ts';

/**
 * Proves each fix on top of those that passed before it. It starts and ends with every edit of the wave off the disk,
 * so it can be repeated, and a run that is abandoned after it leaves nothing unverified behind.
 */
export function proveWave(resolving: Resolving, wave: Wave, attempts: readonly Attempt[]): Proven[] {
  const { flow, start } = resolving;
  const fixes = attempts.filter((attempt) => fixesOf(attempt).length > 0).length;
  const commands = start.gates.length > 0 ? `: ${commandsOf(start.gates)}` : '';
  const what = fixes > 0 ? `Prove ${count(fixes, 'fix', 'fixes')}${commands}` : 'Undo edits that belong to no fix';
  const isIdle = fixes === 0 && attempts.every(({ files }) => files.length === 0);
  const proofs = isIdle ? [] : flow.exec(`prove-${wave.number}`, what, () => proveAll(resolving, wave, attempts));
  return attempts.map((attempt, at) => ({ ...attempt, proof: proofs[at] ?? {} }));
}

async function proveAll(resolving: Resolving, wave: Wave, attempts: readonly Attempt[]): Promise<Proof[]> {
  const { flow, plan, start, books } = resolving;
  const undo = (attempt: Attempt, proof: Proof): Proof => {
    const moved = leftBranch(flow, start);
    if (moved) return { refusal: moved };
    const edited = takeOut(flow.repo, changeIn(wave, attempt));
    return edited.length > 0 ? { refusal: editedMeanwhile(edited) } : proof;
  };
  for (const attempt of attempts) {
    if (attempt.files.length > 0) keepPatch(flow.repo, plan.folder, attempt.job, changeIn(wave, attempt));
  }
  const proofs = attempts.map((attempt) => undo(attempt, {}));
  let standard = standardOf(books);
  for (const [at, attempt] of attempts.entries()) {
    if (proofs[at]?.refusal || fixesOf(attempt).length === 0) continue;
    const result = leftBranch(flow, start) ?? (await proveFix(resolving, wave, attempt, standard));
    proofs[at] = result.errors ? undo(attempt, { refusal: result }) : { passed: result };
    if (!result.errors) standard = raised(standard, result.gates, result);
  }
  return attempts.map((attempt, at) => (proofs[at]?.passed ? undo(attempt, proofs[at]) : (proofs[at] ?? {})));
}
