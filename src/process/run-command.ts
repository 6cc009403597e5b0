import { MusterError } from '../errors.ts';
import { decodeText } from '../text/decode.ts';
import { Interruption } from './interruption.ts';
import { spawnWatched } from './spawn-watched.ts';

interface CommandOptions {
  cwd: string;
  timeoutSeconds: number;
  env?: Record<string, string>;
  /** How much of each stream is kept. Past it, the middle gives way. */
  mostBytes?: number;
}

export interface CommandResult {
  /** Null when a signal or the time limit ended it. */
  status: number | null;
  timedOut: boolean;
  stdout: string;
  stderr: string;
  milliseconds: number;
}

const MOST_BYTES = 1024 * 1024;
/** How long a process that the command left behind may hold its output open. */
const LINGER_MS = 1000;
export const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** Git sets these for its hooks. Inherited, they would aim the command's own git calls at the commit in progress. */
const HOOK_VARIABLE =
  /^GIT_(DIR|COMMON_DIR|(IMPLICIT_)?WORK_TREE|INDEX_FILE|PREFIX|CONFIG_PARAMETERS|OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES|QUARANTINE_PATH|AUTHOR_DATE)$/;

/**
 * Runs a command line from the trusted config through the shell. Nothing in its process group outlives it.
 * An interruption rejects, so that no caller records it as the command's own failure.
 */
export function runCommand(command: string, options: CommandOptions): Promise<CommandResult> {
  const { cwd, timeoutSeconds, mostBytes = MOST_BYTES } = options;
  const inherited = Object.entries(process.env).filter(([name]) => !HOOK_VARIABLE.test(name));
  const env = { ...Object.fromEntries(inherited), ...options.env };
  const started = performance.now();
  return new Promise((resolve, reject) => {
    const { child, watcher } = spawnWatched(command, { cwd, env });
    const [stdout, stderr] = [new HeadAndTail(mostBytes), new HeadAndTail(mostBytes)];
    child.stdout.on('data', (chunk: Buffer) => stdout.add(chunk));
    child.stderr.on('data', (chunk: Buffer) => stderr.add(chunk));

    let [timedOut, ended] = [false, false];
    const kill = (): void => killGroup(child.pid);
    const end = (): void => {
      if (ended) return;
      ended = true;
      clearTimeout(timer);
      kill();
      watcher?.kill('SIGKILL');
      child.stdout.destroy();
      child.stderr.destroy();
      process.off('exit', kill);
      for (const signal of SIGNALS) process.off(signal, interrupt);
    };
    const interrupt = (signal: NodeJS.Signals): void => {
      end();
      // Listening took away the signal's usual effect, which is owed when nobody else handles it.
      if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
      reject(new Interruption(`\`${command}\` was interrupted. Run the same Muster command to resume.`));
    };
    let timer = setTimeout(() => {
      timedOut = true;
      kill();
    }, timeoutSeconds * 1000);
    process.on('exit', kill);
    for (const signal of SIGNALS) process.on(signal, interrupt);

    child.on('error', (error) => {
      end();
      reject(new MusterError(`\`${command}\` could not start (${error.message}). Check that ${cwd} still exists.`));
    });
    child.on('exit', () => {
      clearTimeout(timer);
      if (!ended) timer = setTimeout(end, LINGER_MS);
    });
    child.on('close', (status) => {
      end();
      const milliseconds = Math.round(performance.now() - started);
      resolve({ status, timedOut, stdout: stdout.text(), stderr: stderr.text(), milliseconds });
    });
  });
}

function killGroup(leader: number | undefined): void {
  try {
    if (leader !== undefined) process.kill(-leader, 'SIGKILL');
  } catch {
    // The group has already gone.
  }
}

/** A stream's start, which says what ran, and its end, which says how that went. */
class HeadAndTail {
  private readonly head: Buffer[] = [];
  private tail: Buffer[] = [];
  private tailBytes = 0;
  private total = 0;
  private readonly half: number;

  constructor(most: number) {
    this.half = Math.ceil(most / 2);
  }

  add(chunk: Buffer): void {
    const room = Math.max(0, this.half - this.total);
    this.total += chunk.length;
    if (room > 0) this.head.push(chunk.subarray(0, room));
    if (room >= chunk.length) return;
    this.tail.push(chunk.subarray(room));
    this.tailBytes += chunk.length - room;
    if (this.tailBytes > 2 * this.half) [this.tail, this.tailBytes] = [[this.end()], this.half];
  }

  text(): string {
    const lost = this.total - 2 * this.half;
    const gap = Buffer.from(lost > 0 ? `\n… ${lost} bytes left out …\n` : '');
    return decodeText(Buffer.concat([...this.head, gap, this.end()]));
  }

  private end(): Buffer {
    return Buffer.concat(this.tail).subarray(-this.half);
  }
}
