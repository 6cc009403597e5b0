import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { codeOf, MusterError } from '../../errors.ts';
import type { Turn } from './turn.ts';

export interface AgentProcess {
  command: readonly string[];
  input: string;
  /** What to say if the program cannot be started. */
  missing: string;
  onLine?(line: string): void;
}

export interface Output {
  stdout: string;
  stderr: string;
  code: number | null;
}

/** An agent that only reads code has no use for these, and what it does not have it cannot be talked into showing. */
const GITHUB_TOKENS = ['GH_TOKEN', 'GITHUB_TOKEN', 'GH_ENTERPRISE_TOKEN', 'GITHUB_ENTERPRISE_TOKEN'];
const KILL_AFTER_MS = 3000;
/** A report stands at the end, so the end is what is kept of endless output. */
const KEPT_CHARACTERS = 32 * 2 ** 20;

/** Runs an agent's program with no shell. The turn's signal stops it, and whatever it has started. */
export function runAgentProcess({ job, cwd, signal }: Turn, agent: AgentProcess): Promise<Output> {
  const [program = '', ...args] = agent.command;
  const withheld = ['CLAUDECODE', ...(job.cwd ? [] : GITHUB_TOKENS)];
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !withheld.includes(name)));
  const grouped = process.platform !== 'win32';
  const child = spawn(program, args, { cwd, env: { ...env, MUSTER_JOB: job.id }, detached: grouped });
  const kill = (name: NodeJS.Signals): void => {
    try {
      if (child.pid) process.kill(grouped ? -child.pid : child.pid, name);
    } catch {
      // It has already gone.
    }
  };
  let deadline: NodeJS.Timeout | undefined;
  const stop = (): void => {
    kill('SIGTERM');
    deadline = setTimeout(kill, KILL_AFTER_MS, 'SIGKILL');
  };
  signal.addEventListener('abort', stop);
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (chunk: string) => {
      output[stream] += chunk;
      if (output[stream].length > 2 * KEPT_CHARACTERS) output[stream] = output[stream].slice(-KEPT_CHARACTERS);
    });
  }
  if (agent.onLine) createInterface({ input: child.stdout }).on('line', agent.onLine);
  // A program that exits early closes its input, and its exit tells why.
  child.stdin.on('error', () => undefined).end(agent.input);
  return new Promise<Output>((resolve, reject) => {
    child.on('error', (error) =>
      reject(/^(ENOENT|EACCES)$/.test(codeOf(error) ?? '') ? new MusterError(agent.missing) : error),
    );
    child.on('close', (code) => resolve({ ...output, code }));
  }).finally(() => {
    clearTimeout(deadline);
    signal.removeEventListener('abort', stop);
  });
}
