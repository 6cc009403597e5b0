import { existsSync } from 'node:fs';
import { checksumOf } from '../../store/run-copy.ts';
import { count } from '../../text/count.ts';
import type { Needs } from './needed-objects.ts';
import { heldBy, type Ruling, type Sweep, surelyIdleBefore } from './sweep.ts';

/** Notes that mean nothing once their run or task has ended, or their worktree is gone. Any other kind is kept. */
const OF_RUN = /^(?:yes|paused|exec|told|commanded|client|driver|done|landing|goal-places):(r\d+)\b/;
const OF_TASK = /^(?:reminded|hidden|iterations):(t\d+)$/;
const OF_WORKTREE = /^(?:settings|memory):(.+)$/s;
const OF_CONVERSATION = /^(?:returns|chose|implemented|advice|agent):/;
/** A conversation's notes have no date, so each gc records since when it has seen each one unchanged. */
const FIRST_SEEN = 'gc:first-seen';

export function ruleOnCaches(sweep: Sweep, needs: Needs): Ruling[] {
  const { store, worktrees, cutoff } = sweep;
  const cached = store.blobFacts.blobs();
  const heads = cached.length === 0 ? [] : worktrees.filter((worktree) => worktree.commitOf('HEAD'));
  const checkedOut = new Set(heads.flatMap((worktree) => [...worktree.listFiles('HEAD').values()]));
  const blobs = cached.filter((blob) => !checkedOut.has(blob) && !needs.reasons.has(blob));

  const lately = new Set(
    store.events.ofTypes(['gate.ran']).flatMap(({ at, data }) => (at > cutoff ? [data.tree] : [])),
  );
  const trees = store.gateRuns.trees().filter((tree) => !lately.has(tree) && !needs.reasons.has(tree));
  const notes = staleNotes(sweep);

  const parts: [amount: number, name: string, remove: () => void][] = [
    [
      blobs.length,
      `outlines and imports of ${count(blobs.length, 'file version')}`,
      () => store.blobFacts.forget(blobs),
    ],
    [trees.length, `gate results for ${count(trees.length, 'tree')}`, () => store.gateRuns.forget(trees)],
    [notes.length, count(notes.length, 'stale note'), () => notes.map((key) => store.notes.delete(key))],
  ];
  return parts.flatMap(([amount, name, remove]) =>
    amount > 0 ? [{ kind: 'cache', name, remove: () => void store.transaction(remove) }] : [],
  );
}

/** Starts the clock on the conversations' notes that are new or have changed. */
export function markNotes({ store, now }: Sweep): void {
  const before = store.notes.get<Record<string, number>>(FIRST_SEEN) ?? {};
  const marks = store.notes.all().flatMap((note) => (OF_CONVERSATION.test(note.key) ? [markOf(note)] : []));
  if (marks.length === 0) store.notes.delete(FIRST_SEEN);
  else store.notes.set(FIRST_SEEN, Object.fromEntries(marks.map((mark) => [mark, before[mark] ?? now])));
}

function markOf({ key, value }: { key: string; value: string }): string {
  return `${key} ${checksumOf(value)}`;
}

function staleNotes(sweep: Sweep): string[] {
  const { store, runs, now } = sweep;
  const spent = new Set(runs.flatMap((run) => (heldBy(sweep, run) ? [] : run.id)));
  const open = new Set(store.tasks.allOpen().map(({ id }) => id));
  const seen = store.notes.get<Record<string, number>>(FIRST_SEEN) ?? {};
  const isStale = (note: { key: string; value: string }): boolean => {
    const [run, task, root] = [OF_RUN, OF_TASK, OF_WORKTREE].map((pattern) => pattern.exec(note.key)?.[1]);
    if (run) return spent.has(run);
    if (task) return !open.has(task);
    if (root) return !existsSync(root);
    return (seen[markOf(note)] ?? now) <= surelyIdleBefore(sweep);
  };
  return store.notes.all().flatMap((note) => (isStale(note) ? note.key : []));
}
