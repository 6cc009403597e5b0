import { type Dirent, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { linkOnTheWay } from '../store/links.ts';
import { REPORT_DEPTHS } from '../store/report-place.ts';

/** Nothing for a folder that is missing or cannot be read. */
export function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** A worktree's report folders, but for those that a link or another repository, such as a submodule, brings in. */
export function reportFolders(root: string): string[] {
  const isOwn = (folder: string): boolean => !existsSync(join(folder, '.git'));
  const below = (folder: string, depth: number): string[] => {
    if (!isOwn(folder)) return [];
    if (depth === 0) return [folder];
    return entriesOf(folder).flatMap((entry) =>
      entry.isDirectory() ? below(join(folder, entry.name), depth - 1) : [],
    );
  };
  if (!isOwn(join(root, '.muster'))) return [];
  return Object.entries(REPORT_DEPTHS).flatMap(([kind, depth]) => {
    const folder = join(root, '.muster', kind);
    return existsSync(folder) && !linkOnTheWay(folder) ? below(folder, depth) : [];
  });
}
