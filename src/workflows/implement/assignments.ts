import { scopeMatcher } from '../../tasks/scope.ts';
import type { WorkPlan } from '../plan/work-plan.ts';

/** Up to this many files, a second coder's reading costs more than it saves. */
const FILES_FOR_ONE_CODER = 4;

/** The part of a plan that one coder takes. */
export interface Assignment {
  /** Positions in the plan's steps. */
  steps: number[];
  scope: string[];
}

/** Waves of coders. Those of one wave share no file and wait for nothing in it, so they can work at once. */
export function assignments(plan: WorkPlan): Assignment[][] {
  const all = scopeOf(plan);
  if (all.length <= FILES_FOR_ONE_CODER || plan.steps.length < 2) {
    return [[{ steps: plan.steps.map((_, at) => at), scope: all }]];
  }
  const waves: Assignment[][] = [];
  const waveOf: number[] = [];
  for (const [at, { files, after }] of plan.steps.entries()) {
    const waitsFor = waveOf.filter(
      (_, earlier) => after.includes(earlier + 1) || overlap(files, plan.steps[earlier]?.files ?? []),
    );
    const wave = Math.max(-1, ...waitsFor) + 1;
    waveOf.push(wave);
    waves[wave] = [...(waves[wave] ?? []), { steps: [at], scope: files }];
  }
  return waves;
}

export function scopeOf({ files, steps }: WorkPlan): string[] {
  return [...new Set([...files, ...steps.flatMap((step) => step.files)])];
}

function overlap(a: readonly string[], b: readonly string[]): boolean {
  return a.some(scopeMatcher(b)) || b.some(scopeMatcher(a));
}
