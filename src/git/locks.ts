// A killed git leaves its lock files, and no git can then change what they lock. So Muster notes the locks that a
// command will take, and a later process clears those of a note that was left behind. Other locks are never touched.
import { readdirSync, readFileSync, rmSync, type Stats, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Interruption } from '../process/interruption.ts';
import { isLiveProcess, processWith, thisProcess } from '../process/liveness.ts';
import { pause } from '../store/pause.ts';
import type { Location } from './locate.ts';
import { checkedOutBranch } from './ref-files.ts';
import { type GitOptions, type GitResult, runGit } from './run-git.ts';

const NOTE = 'muster-locks.';
/** A live git holds a ref's lock for less than this. */
const MOMENT_MS = 1000;
/** Git locks the index as it starts. A later lock may be that of the user's own commit, with its editor open. */
const START_MS = 5000;
const PATIENCE_MS = 120_000;

export function indexLocks({ gitDir }: Location): string[] {
  return [join(gitDir, 'index.lock')];
}

export function refLocks({ commonDir }: Location, ref: string): string[] {
  return [join(commonDir, `${ref}.lock`), join(commonDir, 'reftable', 'tables.list.lock')];
}

/** What deleting any ref takes, besides the ref's own lock. */
export function deletionLocks({ commonDir }: Location): string[] {
  return [join(commonDir, 'packed-refs.lock'), join(commonDir, 'packed-refs.new')];
}

/** For moving HEAD, and the branch with it. Newer gits end a commit by deleting AUTO_MERGE. */
export function headLocks(location: Location): string[] {
  const branch = checkedOutBranch(location);
  const own = ['HEAD.lock', 'AUTO_MERGE.lock', 'reftable/tables.list.lock'].map((name) => join(location.gitDir, name));
  return [...own, ...refLocks(location, branch ? `refs/heads/${branch}` : 'HEAD'), ...deletionLocks(location)];
}

/** Runs a git command that takes these locks. */
export function runLocking(
  location: Location,
  locks: readonly string[],
  args: readonly string[],
  options?: GitOptions,
): GitResult {
  recoverFromKills(location, locks);
  const note = join(location.commonDir, NOTE + thisProcess().replaceAll(':', '.'));
  let isKilled = false;
  try {
    writeFileSync(note, locks.map((lock) => `${lock}\0`).join(''));
    const result = runGit(location.root, ['-c', markOf(note), ...args], options);
    isKilled = result.status === null;
    return result;
  } finally {
    if (!isKilled) rmSync(note, { force: true });
  }
}

/** Clears the locks of killed commands. A git that outlived its Muster is waited for, if it takes one of `wanted`. */
export function recoverFromKills({ commonDir }: Location, wanted: readonly string[]): void {
  for (const name of readdirSync(commonDir).filter((each) => each.startsWith(NOTE))) {
    const owner = name.slice(NOTE.length).replaceAll('.', ':');
    if (owner !== thisProcess() && isLiveProcess(owner)) continue;
    const note = join(commonDir, name);
    const { locks, notedAt } = readNote(note);
    if (locks.some((lock) => wanted.includes(lock))) awaitGit(note);
    else if (processWith(markOf(note))) continue;
    for (const lock of locks) if (lock.startsWith(commonDir)) clearLock(lock, notedAt);
    rmSync(note, { force: true });
  }
}

/** A setting that means nothing to git, by which its process can be found. */
const markOf = (note: string): string => `muster.note=${basename(note)}`;
const statsOf = (file: string): Stats | undefined => statSync(file, { throwIfNoEntry: false });

function readNote(note: string): { locks: string[]; notedAt: number } {
  try {
    return { locks: readFileSync(note, 'utf8').split('\0').slice(0, -1), notedAt: statSync(note).mtimeMs };
  } catch {
    // Another process has just dealt with it.
    return { locks: [], notedAt: 0 };
  }
}

function awaitGit(note: string): void {
  const deadline = Date.now() + PATIENCE_MS;
  for (let pid = processWith(markOf(note)); pid; pid = processWith(markOf(note))) {
    if (Date.now() > deadline) {
      throw new Interruption(
        `A git command of a Muster that was killed is still running, as process ${pid}. Let it end or stop it, then try again.`,
      );
    }
    pause(50);
  }
}

function clearLock(lock: string, notedAt: number): void {
  const seen = statsOf(lock);
  if (!seen || seen.mtimeMs < notedAt) return;
  if (basename(lock) === 'index.lock' && (seen.birthtimeMs || seen.mtimeMs) > notedAt + START_MS) return;
  pause(Math.min(MOMENT_MS, Math.max(0, seen.mtimeMs + MOMENT_MS - Date.now())));
  const now = statsOf(lock);
  if (now?.ino === seen.ino && now.mtimeMs === seen.mtimeMs) rmSync(lock, { force: true });
}
