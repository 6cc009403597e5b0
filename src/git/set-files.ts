import {
  chmodSync,
  cpSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmdirSync,
  rmSync,
  type Stats,
} from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { codeOf, MusterError } from '../errors.ts';
import { type Entries, indexEntries, indexInfo, treeEntries } from './overlay.ts';
import type { Repository } from './repository.ts';
import { withEmptyIndex } from './snapshot.ts';

const SUBMODULE = '160000 ';

/**
 * Makes just these working files as they are in `to`, each replaced whole. If any holds something that is in neither
 * `to` nor a `known` tree, nothing changes and those paths come back. Submodules are left alone.
 */
export function setFiles(
  repo: Repository,
  to: string,
  paths: readonly string[],
  known: readonly string[],
): { foreign: string[] } {
  for (const path of paths) refuseOutside(path);
  const wanted = treeEntries(repo, to, paths);
  const states = [wanted, ...[...new Set(known)].map((tree) => treeEntries(repo, tree, paths))];
  const files = [...new Set(paths)].filter((path) => !states.some((state) => state.get(path)?.startsWith(SUBMODULE)));
  const held = workingEntries(repo, files);
  const holds = matcher(repo, held);
  const removed = new Set(files.filter((path) => held.has(path) && !wanted.has(path)));
  const foreign = files.filter(
    (path) =>
      !states.some((state) => holds(path, state.get(path))) || (wanted.has(path) && isBlocked(repo, path, removed)),
  );
  if (foreign.length > 0) return { foreign };

  // Where the file system ignores case, removing "A" takes "a" with it.
  const folded = new Set([...removed].map((path) => path.toLowerCase()));
  const written = files.filter(
    (path) => wanted.has(path) && (!holds(path, wanted.get(path)) || folded.has(path.toLowerCase())),
  );
  // In git's folder, drafts are a rename away from their place, and a kill leaves none among the user's files.
  const drafts = mkdtempSync(join(repo.gitDir, 'muster-files-'));
  try {
    // Filters can fail, so they all run before anything changes.
    withEmptyIndex(repo, (git) => {
      git(['update-index', '-z', '--index-info'], indexInfo(repo, written, wanted));
      git(['checkout-index', '--all', `--prefix=${drafts}/`]);
    });
    for (const path of removed) rmSync(join(repo.root, path), { force: true });
    for (const path of written) putInPlace(join(drafts, path), join(repo.root, path));
    for (const path of files) if (!wanted.has(path)) removeEmptyFolders(repo, path);
  } finally {
    rmSync(drafts, { recursive: true, force: true });
  }
  return { foreign };
}

/** What git would record for these working files, be they ignored or marked as unchanged. */
export function workingEntries(repo: Repository, paths: readonly string[]): Entries {
  const present = paths.filter((path) => {
    const stats = statsOf(repo, path);
    return stats?.isFile() || stats?.isSymbolicLink();
  });
  if (present.length === 0) return new Map();
  // The staged version decides how line ends are converted, and the mode where the file system has none.
  const staged = indexEntries(repo.git(['ls-files', '--stage', '-z']), present);
  return withEmptyIndex(repo, (git) => {
    git(['update-index', '-z', '--index-info'], indexInfo(repo, present, staged));
    git(
      ['update-index', '--add', '--replace', '-z', '--stdin'],
      Buffer.from(present.map((path) => `${path}\0`).join('')),
    );
    return indexEntries(git(['ls-files', '--stage', '-z']).toString(), present);
  });
}

function matcher(repo: Repository, held: Entries): (path: string, entry: string | undefined) => boolean {
  let modes: boolean | undefined;
  const hasModes = (): boolean => {
    modes ??= repo.tryGit(['config', '--type=bool', 'core.fileMode']) !== 'false';
    return modes;
  };
  const unconverted = new Map<string, string>();
  return (path, entry) => {
    const actual = held.get(path);
    if (actual === entry) return true;
    if (actual === undefined || entry === undefined) return false;
    const [mode, id] = entry.split(' ');
    const [actualMode = '', actualId] = actual.split(' ');
    if (!actualMode.startsWith('100') || !mode?.startsWith('100') || (mode !== actualMode && hasModes())) return false;
    if (id === actualId) return true;
    // A blob that was stored with CRLF does not come back from the conversion as itself.
    if (!unconverted.has(path)) unconverted.set(path, repo.git(['hash-object', '--no-filters', '--', path]));
    return id === unconverted.get(path);
  };
}

function refuseOutside(path: string): void {
  if (isAbsolute(path) || path.includes('\0') || path.split('/').some((part) => /^(\.{0,2}|\.git)$/i.test(part))) {
    throw new MusterError(`${JSON.stringify(path)} is not a file of this repository: give its path from the root.`);
  }
}

/** Outermost first. */
function foldersOf(path: string): string[] {
  return [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));
}

/** The first of a path's folders that is missing or something else, such as a symlink. */
function firstNonFolder(repo: Repository, path: string): string | undefined {
  return foldersOf(path).find(
    (folder) => !lstatSync(join(repo.root, folder), { throwIfNoEntry: false })?.isDirectory(),
  );
}

/** As git sees it: nothing lies beyond a symlink. */
function statsOf(repo: Repository, path: string): Stats | undefined {
  return firstNonFolder(repo, path) ? undefined : lstatSync(join(repo.root, path), { throwIfNoEntry: false });
}

/** Whether something that is to stay stands where the file or one of its folders must go. */
function isBlocked(repo: Repository, path: string, removed: ReadonlySet<string>): boolean {
  const stays = (each: string): boolean => {
    const stats = statsOf(repo, each);
    if (stats?.isDirectory()) return readdirSync(join(repo.root, each)).some((name) => stays(`${each}/${name}`));
    return stats !== undefined && !removed.has(each);
  };
  const stats = statsOf(repo, path);
  return !stats?.isFile() && !stats?.isSymbolicLink() && stays(firstNonFolder(repo, path) ?? path);
}

function putInPlace(draft: string, file: string): void {
  mkdirSync(dirname(file), { recursive: true });
  const [old, next] = [lstatSync(file, { throwIfNoEntry: false }), lstatSync(draft)];
  if (old?.isDirectory()) removeHollow(file);
  if (old?.isFile() && next.isFile()) {
    // Git knows only whether a file is executable, and a private file must stay private.
    const plain = old.mode & 0o666;
    const executable = old.mode & 0o100 ? old.mode & 0o777 : plain | ((plain & 0o444) >> 2);
    chmodSync(draft, next.mode & 0o100 ? executable : plain);
  }
  try {
    renameSync(draft, file);
  } catch (error) {
    if (codeOf(error) !== 'EXDEV') throw error;
    const beside = `${file}.muster-draft`;
    rmSync(beside, { force: true });
    cpSync(draft, beside, { verbatimSymlinks: true });
    renameSync(beside, file);
  }
}

/** Fails on a file that has appeared in the folder, where a recursive removal would lose it. */
function removeHollow(folder: string): void {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) removeHollow(join(folder, entry.name));
  }
  rmdirSync(folder);
}

function removeEmptyFolders(repo: Repository, path: string): void {
  for (const folder of foldersOf(path).reverse()) {
    const full = join(repo.root, folder);
    if (!statsOf(repo, folder)?.isDirectory()) continue;
    if (full === process.cwd() || readdirSync(full).length > 0) return;
    rmdirSync(full);
  }
}
