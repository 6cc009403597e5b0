import type { Workspace } from '../../engine/workflow.ts';
import { messageOf } from '../../errors.ts';
import { count } from '../../text/count.ts';
import { ownWorktrees } from '../own-worktrees.ts';
import { markNotes, ruleOnCaches } from './caches.ts';
import { neededObjects } from './needed-objects.ts';
import { ruleOnRefs } from './refs.ts';
import { ruleOnBriefs, ruleOnScratch } from './scratch.ts';
import { DAY_MS, type Kind, type Ruling, type Sweep } from './sweep.ts';
import { ruleOnWorktrees } from './worktrees.ts';

export interface Options {
  days: number;
  dryRun: boolean;
  now: number;
  /** The system's temporary folder. */
  temporary: string;
}

export interface Collected {
  removed: { kind: Kind; name: string }[];
  kept: { kind: Kind; name: string; why: string }[];
  failed: Collected['kept'];
}

/** Removes what Muster has left behind and nothing needs. One failure stops none of the rest. */
export function collect({ repo, store }: Workspace, { days, dryRun, now, temporary }: Options): Collected {
  const sweep: Sweep = {
    repo,
    store,
    worktrees: ownWorktrees(repo),
    runs: store.runs.all(),
    now,
    cutoff: now - days * DAY_MS,
    recent: `it was used within ${count(days, 'day')}`,
  };
  const result: Collected = { removed: [], kept: [], failed: [] };
  const carryOut = (ruling: Ruling): void => {
    const { kind, name } = ruling;
    try {
      const why = 'keep' in ruling ? ruling.keep : !dryRun && ruling.remove();
      if (why) result.kept.push({ kind, name, why });
      else result.removed.push({ kind, name });
    } catch (error) {
      result.failed.push({ kind, name, why: messageOf(error).replace(/\.$/, '') });
    }
  };
  const needs = neededObjects(sweep);
  const rulings = [
    ...ruleOnRefs(sweep, needs),
    ...ruleOnBriefs(sweep),
    ...ruleOnScratch(sweep, temporary),
    ...ruleOnCaches(sweep, needs),
    ...ruleOnWorktrees(sweep),
  ];
  for (const ruling of rulings) carryOut(ruling);
  if (!dryRun) markNotes(sweep);
  return result;
}
