import { existsSync } from 'node:fs';
import { reportPlace } from '../../store/report-place.ts';
import { Restoring } from '../../store/restoring.ts';
import { COPIED_NOTES } from '../../store/run-copy.ts';
import type { Store } from '../../store/store.ts';
import type { FoundCopy } from './find-copies.ts';
import { withRoots } from './rewrite-copy.ts';

/** Where each worktree that is no longer one of `roots` has gone, judged by where its reports are now. */
export function findMoves(store: Store, found: readonly FoundCopy[], roots: readonly string[]): Map<string, string> {
  const moves = new Map<string, string>();
  for (const { outcome } of store.runs.all()) {
    const place = reportPlace(outcome?.report ?? '');
    if (!place || place.isShared || roots.includes(place.root)) continue;
    const now = roots.find((root) => existsSync(root + outcome?.report?.slice(place.root.length)));
    if (now) moves.set(place.root, now);
  }
  for (const { writtenIn, root } of found) if (!roots.includes(writtenIn)) moves.set(writtenIn, root);
  return moves;
}

export function followMoves(store: Store, moves: ReadonlyMap<string, string>): void {
  for (const { id, status } of moves.size > 0 ? store.runs.all() : []) {
    if (status !== 'running') moveRun(store, id, moves);
  }
}

export function moveRun(store: Store, id: string, moves: ReadonlyMap<string, string>): void {
  store.part(Restoring).rewrite(id, (value) => withRoots(value, moves));
  for (const key of COPIED_NOTES.map((kind) => `${kind}:${id}`)) {
    const note = store.notes.get(key);
    if (note !== undefined) store.notes.set(key, withRoots(note, moves));
  }
}
