import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { currentTicks } from '../../dashboard/ticks.ts';
import { keepReports, keptReports } from '../../engine/keep-reports.ts';
import type { Workspace } from '../../engine/workflow.ts';
import { codeOf, isMusterError, messageOf } from '../../errors.ts';
import { ensureIgnoredFolder } from '../../store/ignored-folder.ts';
import { refuseLinks } from '../../store/links.ts';
import { reportPlace } from '../../store/report-place.ts';
import { copyName, copyText } from '../../store/run-copy.ts';
import type { Store } from '../../store/store.ts';
import { writeOwnFile } from '../../store/write-own-file.ts';
import { ownWorktrees } from '../own-worktrees.ts';
import { findCopies, type Skipped, type UnusableCopy } from './find-copies.ts';
import { isThere, type Missing, missingReports, type ReportFile } from './missing-reports.ts';
import { type Rebuilt, rebuild } from './rebuild.ts';

type Written = Omit<ReportFile, 'text'>;

export interface Synced extends Rebuilt {
  /** The report files that were written again. */
  rendered: Written[];
  /** The copies that were missing or out of date. */
  copied: Written[];
  lost: Missing['lost'];
  failed: Skipped[];
}

/** Makes the store and the reports whole again, each from the other. */
export function syncReports(workspace: Workspace, dryRun: boolean): Synced {
  const { repo, store } = workspace;
  const worktrees = ownWorktrees(repo);
  const roots = worktrees.map(({ root }) => root);
  const { found, unusable } = findCopies(worktrees);
  const failed: Skipped[] = [];
  const write = (files: readonly ReportFile[]): Written[] =>
    files.flatMap(({ run, path, text }) => {
      try {
        const place = reportPlace(path);
        refuseLinks(path);
        if (!dryRun && place) ensureIgnoredFolder(place.root, place.kind);
        if (!dryRun) writeOwnFile(path, text);
        return [{ run, path }];
      } catch (error) {
        failed.push({
          path,
          why: isMusterError(error) ? error.message : `it cannot be written (${codeOf(error) ?? messageOf(error)})`,
        });
        return [];
      }
    });

  const work = (): Synced => {
    const rebuilt = store.withoutCopies(() => rebuild(store, found, roots));
    const { files, lost } = missingReports(workspace, worktrees);
    const rendered = write(files.filter(({ path }) => !isThere(path)));
    const folders = new Set(rendered.map(({ path }) => reportPlace(path)?.folder));
    const copied = store.runs.all().flatMap(({ id }) =>
      // One run at a time, so that no other command waits long for the store.
      store.withoutCopies(() => {
        adopt(store, id);
        return write(outdatedCopies(store, id, { roots, folders, unusable }));
      }),
    );
    const mended = new Set(copied.map(({ path }) => path));
    const skipped = [...unusable.filter(({ path }) => !mended.has(path)), ...rebuilt.skipped];
    return { ...rebuilt, skipped: skipped.map(({ path, why }) => ({ path, why })), rendered, copied, lost, failed };
  };
  return dryRun ? store.trial(work) : work();
}

/** Takes into the store what so far is only on disk: the reports of older runs, and boxes that were ticked by hand. */
function adopt(store: Store, id: string): void {
  const run = store.runs.get(id);
  if (run?.outcome && !keptReports(store, id)) keepReports(store, run);
  const map = store.maps.ofRun(id);
  if (!map) return;
  try {
    const ticked = new Set(currentTicks(store, map));
    for (const file of map.result.files) store.maps.setTick(map.result.target.branch, file, ticked.has(file.path));
  } catch (error) {
    // A map.md that cannot be read has no ticks to give.
    if (!isMusterError(error)) throw error;
  }
}

interface Ground {
  roots: readonly string[];
  /** Report folders that a dry run would have made. */
  folders: ReadonlySet<string | undefined>;
  unusable: readonly UnusableCopy[];
}

function outdatedCopies(store: Store, id: string, { roots, folders, unusable }: Ground): ReportFile[] {
  const run = store.runs.get(id);
  if (!run) return [];
  const copy = store.copies.of(run);
  if (run.status === 'running' && copy.reviews.length === 0) return [];
  const textIn = copyText(copy);
  const places = store.copies.placesOf(copy).filter(({ root }) => roots.includes(root));
  return places.flatMap(({ root, kind, folder }) => {
    const path = join(folder, copyName(run));
    const hasPlace = kind === 'runs' || folders.has(folder) || isThere(folder);
    const fault = unusable.find((each) => each.path === path);
    if (!hasPlace || (fault && !fault.isDamaged)) return [];
    const text = textIn(root);
    return !fault && essenceOf(path) === essence(text) ? [] : [{ run: id, path, text }];
  });
}

/** The counters move with every later run, which is no reason to write an older run's copy again. */
function essence(text: string): string {
  const { root, copy } = JSON.parse(text);
  return JSON.stringify([root, { ...copy, counters: null }]);
}

function essenceOf(path: string): string | undefined {
  try {
    return essence(readFileSync(path, 'utf8'));
  } catch {
    return undefined;
  }
}
