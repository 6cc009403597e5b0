import { CommittedWork } from '../../git/committed-work.ts';
import { deleteRefs, type OwnRef, ownRefs } from '../../git/own-refs.ts';
import type { Checkpoint } from '../../store/checkpoints.ts';
import type { Needs } from './needed-objects.ts';
import { type Kind, type Ruling, type Sweep, surelyIdleBefore } from './sweep.ts';

const KINDS: Record<string, Kind> = {
  snapshots: 'snapshot',
  fetched: 'fetched',
  fetching: 'fetched',
  checkpoints: 'checkpoint',
};
const ONLY_COPY = 'it may be the only copy of uncommitted work';

export function ruleOnRefs(sweep: Sweep, needs: Needs): Ruling[] {
  const { repo, store, runs, cutoff, recent } = sweep;
  const committed = new CommittedWork(repo);
  const checkpoints = store.checkpoints.all();
  const open = new Set(store.tasks.allOpen().map(({ id }) => id));
  const oldestUnfinished = runs.findLast(({ status }) => status === 'running');

  const reasonToKeep = (ref: OwnRef, saved: readonly Checkpoint[]): string | undefined => {
    const task = saved.find((each) => each.task && open.has(each.task.id))?.task;
    if (task) return `task ${task.id} is open`;
    // A tree is shared by the commits of many runs, so its being recent says nothing about this one.
    const byTree = needs.reasons.get(ref.tree);
    const needed = needs.reasons.get(ref.commit) ?? (byTree === recent ? undefined : byTree);
    if (needed) return needed;
    const isSpent = needs.spent.has(ref.commit);
    if (ref.kind === 'fetching')
      return ref.writtenAt > surelyIdleBefore(sweep) ? 'a fetch may be under way' : undefined;
    if (saved.length > 0 ? saved.some(({ at }) => at > cutoff) : !isSpent && ref.writtenAt > cutoff) return recent;
    // A run pins a commit before it stores the id.
    if (oldestUnfinished && !isSpent && saved.length === 0 && ref.writtenAt >= oldestUnfinished.startedAt) {
      return `${oldestUnfinished.id} is unfinished`;
    }
    if (ref.kind === 'fetched') return undefined;
    // What an ended run merely read was a view of the user's files. Any other snapshot was made to save something.
    const isView = ref.kind === 'snapshots' && isSpent && !needs.promised.has(ref.commit.slice(0, 12));
    return isView || committed.holds(ref) ? undefined : ONLY_COPY;
  };

  return ownRefs(repo).flatMap((ref): Ruling[] => {
    const kind = Object.hasOwn(KINDS, ref.kind) && KINDS[ref.kind];
    if (!kind) return [];
    const saved = kind === 'checkpoint' ? checkpoints.filter(({ commit }) => commit === ref.commit) : [];
    const name = saved.map(({ id }) => id).join(', ') || ref.name;
    const keep = reasonToKeep(ref, saved);
    const remove = (): string | undefined =>
      store.transaction(() => {
        const now = kind === 'checkpoint' ? store.checkpoints.all().filter(({ commit }) => commit === ref.commit) : [];
        if (now.length > saved.length) return recent;
        for (const { id } of saved) store.checkpoints.remove(id);
        deleteRefs(repo, [ref]);
        return undefined;
      });
    return [keep ? { kind, name, keep } : { kind, name, remove }];
  });
}
