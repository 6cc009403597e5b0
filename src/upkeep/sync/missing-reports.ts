import { lstatSync, realpathSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { keptReports } from '../../engine/keep-reports.ts';
import type { Workspace } from '../../engine/workflow.ts';
import type { Repository } from '../../git/repository.ts';
import { renderMapFiles } from '../../report/map-files.ts';
import { renderReviewFiles } from '../../report/review-files.ts';
import { reportPlace } from '../../store/report-place.ts';
import type { Run } from '../../store/runs.ts';
import type { Store } from '../../store/store.ts';
import { asItStands } from '../../workflows/review/standing.ts';
import type { Skipped } from './find-copies.ts';
import { replayReport } from './replay-report.ts';

export interface ReportFile {
  run: string;
  path: string;
  text: string;
}

export interface Missing {
  files: ReportFile[];
  /** Reports that are gone and cannot be written again. */
  lost: (Skipped & { run: string })[];
}

/** Even a link that leads nowhere, or a file where a folder should be, is something in the way. */
export function isThere(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return true;
  }
}

/** The report files that are not on disk, with their text. Where two runs wrote one file, the later one's holds. */
export function missingReports(workspace: Workspace, worktrees: readonly Repository[]): Missing {
  const { store } = workspace;
  const files = new Map<string, ReportFile>();
  const lost = new Map<string, Missing['lost'][number]>();
  const runs = store.runs.all();
  for (const run of runs) {
    for (const [path, text] of reportsOf(store, run)) {
      if (files.has(path) || isThere(path)) continue;
      const why = obstacle(worktrees, run, path);
      const place = reportPlace(path);
      const what = place && !place.isShared ? place.folder : path;
      if (why === undefined) files.set(path, { run: run.id, path, text });
      else if (why) lost.set(`${run.id} ${what}`, { run: run.id, path: what, why });
    }
  }
  for (const run of runs) {
    const path = run.outcome?.report;
    if (!path || files.has(path) || isThere(path) || [...lost.values()].some((each) => each.run === run.id)) continue;
    const why = obstacle(worktrees, run, path);
    const text = why === undefined ? replayReport(workspace, run, path) : undefined;
    const lacking = `the store does not hold enough to write it again. \`muster show ${run.id}\` has its summary`;
    if (text !== undefined) files.set(path, { run: run.id, path, text });
    else if (why !== '') lost.set(run.id, { run: run.id, path, why: why ?? lacking });
  }
  return { files: [...files.values()], lost: [...lost.values()] };
}

function reportsOf(store: Store, { id }: Run): (readonly [path: string, text: string])[] {
  const within = (folder: string, files: Record<string, string>): (readonly [string, string])[] =>
    Object.entries(files).map(([name, text]) => [join(folder, name), text]);
  const map = store.maps.ofRun(id);
  return [
    ...store.reviews.ofRun(id).flatMap((review) => within(review.folder, renderReviewFiles(asItStands(store, review)))),
    ...(map ? within(map.folder, renderMapFiles(map.result, store.maps.ticked(map.result))) : []),
    ...(keptReports(store, id) ?? []).map(({ path, text }) => [path, text] as const),
  ];
}

/** Why the file is not written. Empty where nothing is lost by that. */
function obstacle(worktrees: readonly Repository[], run: Run, path: string): string | undefined {
  const place = reportPlace(path);
  const worktree = worktrees.find(({ root }) => root === (place?.root ?? run.worktree));
  if (!worktree) return `its worktree is gone. \`muster show ${run.id}\` still works`;
  if (place) return undefined;
  // A plan or a specification lies among the project's own files.
  const name = relative(worktree.root, path);
  if (!name.endsWith('.md') || name.split(sep).some((part) => part === '..' || part.toLowerCase() === '.git')) {
    return 'it lies outside its worktree';
  }
  if (worktree.git(['rev-list', '-1', '--branches', '--remotes', '--', `:(top,literal)${name}`])) return '';
  if ((worktree.currentBranch() ?? 'HEAD') !== run.branch)
    return `it was written on ${run.branch}. Switch to that branch`;
  let folder = dirname(path);
  while (!isThere(folder)) folder = dirname(folder);
  return lstatSync(folder).isDirectory() && realpathSync.native(folder) === folder
    ? undefined
    : `${folder} is a symbolic link or lies behind one`;
}
