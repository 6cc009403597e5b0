import { codeOf, messageOf } from '../../errors.ts';
import { renderMapFiles } from '../../report/map-files.ts';
import { renderReviewFiles } from '../../report/review-files.ts';
import { Restoring } from '../../store/restoring.ts';
import { COPIED_NOTES, originOfRun, type RunCopy } from '../../store/run-copy.ts';
import type { Store } from '../../store/store.ts';
import type { FoundCopy, Skipped } from './find-copies.ts';
import { IdBook } from './id-book.ts';
import { mergeFindings, mergeTicks } from './merge-branches.ts';
import { findMoves, followMoves } from './moves.ts';
import { withIds, withIdsInProse, withRoots } from './rewrite-copy.ts';

export interface Rebuilt {
  rebuilt: { run: string; workflow: string; branch: string; from: string }[];
  /** Ids that the store had given to something else meanwhile. */
  renumbered: { from: string; to: string }[];
  /** Worktrees that are no longer where their runs were made. */
  moved: { from: string; to: string }[];
  skipped: Skipped[];
}

/** Puts into the store what the copies hold and it lacks. Call it in a transaction. */
export function rebuild(store: Store, found: readonly FoundCopy[], roots: readonly string[]): Rebuilt {
  const moves = findMoves(store, found, roots);
  const result: Rebuilt = {
    rebuilt: [],
    renumbered: [],
    moved: [...moves].map(([from, to]) => ({ from, to })),
    skipped: [],
  };
  followMoves(store, moves);
  const book = new IdBook(
    store,
    found.map(({ copy }) => copy),
  );
  const known = new Set(store.runs.all().map(originOfRun));
  const renumbered = new Map<string, { from: string; to: string }>();
  const copies: RunCopy[] = [];
  store.part(Restoring).inOrder(() => {
    for (const { path, copy: written } of found.toSorted(fullestFirst)) {
      const ids = book.changesFor(written);
      const copy = withRoots(withIds(written, ids), moves);
      const { id: run, workflow, branch } = copy.run;
      try {
        if (!known.has(originOfRun(copy.run))) {
          store.transaction(() => addRun(store, copy, ids));
          known.add(originOfRun(copy.run));
          result.rebuilt.push({ run, workflow, branch, from: path });
          for (const [from, to] of ids) renumbered.set(`${from} ${to}`, { from, to });
        }
        copies.push(copy);
      } catch (error) {
        if (/^SQLITE_(?!CONSTRAINT)/.test(codeOf(error) ?? '')) throw error;
        result.skipped.push({ path, why: `it is damaged (${messageOf(error)})` });
      }
    }
    mergeFindings(store, copies, book.twins);
  });
  mergeTicks(store, copies, new Set(result.rebuilt.map(({ run }) => run)));
  return { ...result, renumbered: [...renumbered.values()] };
}

/** Oldest run first. Of one run's copies, the one that saw most of it. */
function fullestFirst({ copy: a }: FoundCopy, { copy: b }: FoundCopy): number {
  return a.run.startedAt - b.run.startedAt || b.events.length - a.events.length;
}

function addRun(store: Store, copy: RunCopy, ids: ReadonlyMap<string, string>): void {
  const { run, reviews, coverage, map, notes, events } = copy;
  // What cannot be rendered would break every later `show`.
  for (const { result } of reviews) renderReviewFiles(result);
  if (map) renderMapFiles(map.result, []);
  const summary = `${run.id} was unfinished when its store was lost, and cannot be resumed.`;
  const ending =
    run.status !== 'running' && run.outcome
      ? { outcome: { ...run.outcome, summary: withIdsInProse(run.outcome.summary, ids) } }
      : {
          status: 'abandoned' as const,
          phase: null,
          outcome: { verdict: null, summary, report: null, ok: false },
          endedAt: events.at(-1)?.at ?? run.startedAt,
        };
  store.part(Restoring).addRun({ ...copy, run: { ...run, ...ending } });
  for (const { folder, result } of reviews) store.reviews.save(folder, { ...result, run: run.id });
  for (const each of coverage) store.reviews.cover(each.branch, run.id, each.coverage);
  if (map) store.maps.save({ ...map, result: { ...map.result, run: run.id } });
  for (const kind of COPIED_NOTES) if (notes[kind] !== undefined) store.notes.set(`${kind}:${run.id}`, notes[kind]);
}
