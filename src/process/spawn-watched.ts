import { type ChildProcess, spawn } from 'node:child_process';
import type { Readable } from 'node:stream';

/** Reads a process group's id, and kills that group when its input ends, as it does if Muster is killed. */
const WATCH = 'read group && { read end; kill -s KILL -- "-$group"; }';
/** Starts the command only once the watcher has its id, or a kill in between would leave it running. */
const HOLD = 'read _ && exec /bin/sh -c "$1" </dev/null';

/** Starts a command line in a process group of its own, which dies with Muster except on Windows. */
export function spawnWatched(
  command: string,
  where: { cwd: string; env: NodeJS.ProcessEnv },
): { child: ChildProcess & { stdout: Readable; stderr: Readable }; watcher?: ChildProcess } {
  if (process.platform === 'win32') {
    return { child: spawn(command, { ...where, shell: true, detached: true, stdio: ['ignore', 'pipe', 'pipe'] }) };
  }
  const watcher = spawn('/bin/sh', ['-c', WATCH], { env: {}, detached: true, stdio: ['pipe', 'ignore', 'ignore'] });
  const child = spawn('/bin/sh', ['-c', HOLD, 'sh', command], { ...where, detached: true });
  // The command can do without its watcher, and its own failure is reported by its own events.
  for (const each of [watcher, watcher.stdin, child.stdin]) each?.on('error', () => undefined);
  watcher.unref();
  if (child.pid !== undefined) watcher.stdin?.write(`${child.pid}\n`);
  child.stdin?.end('\n');
  return { child, watcher };
}
