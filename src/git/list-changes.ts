import type { ChangedFile, FileEntry } from './changed-file.ts';
import { pathMatcher } from './path-matcher.ts';
import type { Repository } from './repository.ts';

export const LIST_OPTIONS = ['-r', '-z', '--raw', '--no-abbrev', '--ignore-submodules=none'];
export const FIND_RENAMES = ['-M', '-l5000'];
/** Muster writes there itself, and its notes must not make a reviewed change look new. */
export const NOT_KNOWLEDGE = ':(top,exclude).muster/knowledge/';
const KINDS: Record<string, FileEntry['kind']> = { '120000': 'symlink', '160000': 'submodule' };
const STATUSES: Record<string, FileEntry['status']> = { A: 'added', D: 'deleted', R: 'renamed' };

/** The changed files within `paths`, without their hunks. Finding only exact renames reads no file. */
export function listChanges(
  repo: Repository,
  { base, head, paths }: { base: string; head: string; paths: readonly string[] },
  renames: 'exact' | 'similar',
): ChangedFile[] {
  const options = [...LIST_OPTIONS, ...(renames === 'exact' ? ['-M100%'] : FIND_RENAMES), '--end-of-options'];
  const raw = repo.git(['diff-tree', ...options, base, head, '--', NOT_KNOWLEDGE]);
  const files = raw === '' ? [] : parseRaw(raw.slice(0, -1));
  if (paths.length === 0) return files;
  // Limits apply after the listing, so that a file moved across one is still a rename.
  const wanted = pathMatcher(paths);
  return files.filter((file) => wanted(file.path) || wanted(file.oldPath));
}

/** Reads git's list of changes, given without its last NUL. */
export function parseRaw(raw: string): ChangedFile[] {
  const fields = raw.split('\0');
  const files: ChangedFile[] = [];
  for (let at = 0; at < fields.length; ) {
    const [oldMode, newMode, oldId, newId, letters = ''] = (fields[at++] ?? '').slice(1).split(' ');
    const status = STATUSES[letters.charAt(0)] ?? 'modified';
    const oldPath = fields[at++] ?? '';
    const path = status === 'renamed' ? (fields[at++] ?? '') : oldPath;
    const kind = KINDS[(status === 'deleted' ? oldMode : newMode) ?? ''] ?? 'file';
    const [oldBlob, newBlob] = [idOrNull(oldId), idOrNull(newId)];
    const mode = oldBlob && newBlob && oldMode !== newMode ? { modeChange: `${oldMode} → ${newMode}` } : {};
    files.push({ path, oldPath, status, kind, oldBlob, newBlob, ...mode, added: 0, removed: 0, hunks: [] });
  }
  return files;
}

export function idOrNull(id: string | undefined): string | null {
  return id === undefined || /^0+$/.test(id) ? null : id;
}
