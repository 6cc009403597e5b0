import { spawn } from 'node:child_process';
import { dirname } from 'node:path';
import { createInterface } from 'node:readline';
import { codeOf, MusterError } from '../../errors.ts';
import { INSTALL_ROOT } from '../../install-root.ts';
import type { Message } from '../activity.ts';
import type { SpawnedJob } from '../step.ts';

export interface Turn {
  job: SpawnedJob;
  cwd: string;
  prompt: string;
  /** The conversation to go on with, when a report was sent back. */
  resume?: string;
  signal: AbortSignal;
  /** Hears each message as it comes. */
  hear?(message: Message): void;
}

export interface Usage {
  inputTokens: number;
  outputTokens: number;
  costUsd: number;
}

export type Reply =
  | { text: string; messages: Message[]; conversation?: string; usage?: Usage; failure?: undefined }
  | { failure: string };

interface ClientResult extends Message {
  is_error?: boolean;
  api_error_status?: number;
  result?: string;
  session_id?: string;
  total_cost_usd?: number;
  usage?: Record<string, number | undefined>;
}

const KILL_AFTER_MS = 3000;
export const CLIENT_MISSING =
  '`claude` is not on the PATH. Install it with `npm install -g @anthropic-ai/claude-code`, or use --no-agents.';

function argumentsFor({ job, resume }: Turn): string[] {
  return [
    ...['--print', '--verbose', '--output-format', 'stream-json', '--model', job.model],
    ...['--plugin-dir', INSTALL_ROOT, '--agent', job.agent],
    // Nobody is there to answer a prompt, so whatever is not plainly read-only is refused. An editing job's work is
    // allowed call by call in pre-tool-use, so if that hook fails the job can do less, never more.
    ...['--permission-mode', 'dontAsk'],
    // The brief may lie outside the job's worktree.
    ...(job.cwd ? ['--add-dir', dirname(job.brief)] : []),
    // The code under review must not bring its own hooks, permissions or servers.
    ...['--setting-sources', 'user', '--strict-mcp-config'],
    ...(resume ? ['--resume', resume] : []),
  ];
}

/** One turn of one agent, in a `claude -p` process. Rejects only for what no second try would mend. */
export function runClaude(turn: Turn): Promise<Reply> {
  const { CLAUDECODE: _, ...env } = process.env;
  const grouped = process.platform !== 'win32';
  const child = spawn('claude', argumentsFor(turn), {
    cwd: turn.cwd,
    env: { ...env, MUSTER_JOB: turn.job.id },
    detached: grouped,
  });
  const kill = (signal: NodeJS.Signals): void => {
    try {
      if (child.pid) process.kill(grouped ? -child.pid : child.pid, signal);
    } catch {
      // It has already gone.
    }
  };
  let deadline: NodeJS.Timeout | undefined;
  const stop = (): void => {
    kill('SIGTERM');
    deadline = setTimeout(kill, KILL_AFTER_MS, 'SIGKILL');
  };
  turn.signal.addEventListener('abort', stop);
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (chunk: string) => {
      output[stream] += chunk;
    });
  }
  const { hear } = turn;
  if (hear)
    createInterface({ input: child.stdout }).on('line', (line) =>
      parseMessages(line).forEach((each) => void hear(each)),
    );
  // A client that exits early closes its input, and its exit tells why.
  child.stdin.on('error', () => undefined).end(turn.prompt);
  return new Promise<number | null>((resolve, reject) => {
    child.on('error', (error) => reject(codeOf(error) === 'ENOENT' ? new MusterError(CLIENT_MISSING) : error));
    child.on('close', resolve);
  })
    .then((code) => replyFrom(output, code))
    .finally(() => {
      clearTimeout(deadline);
      turn.signal.removeEventListener('abort', stop);
    });
}

export function replyFrom({ stdout, stderr }: { stdout: string; stderr: string }, code: number | null): Reply {
  const messages = parseMessages(stdout);
  const result = messages.findLast(({ type }) => type === 'result');
  if (result && !result.is_error && code === 0) {
    const used = (key: string): number => result.usage?.[key] ?? 0;
    const inputTokens = used('input_tokens') + used('cache_creation_input_tokens') + used('cache_read_input_tokens');
    const usage = { inputTokens, outputTokens: used('output_tokens'), costUsd: result.total_cost_usd ?? 0 };
    return { text: result.result ?? '', messages, conversation: result.session_id, usage };
  }
  const said = (result?.result ?? (stderr || stdout)).trim().split('\n')[0]?.slice(0, 200);
  if (result?.api_error_status === 401 || /\/login|not logged in|invalid api key/i.test(said ?? '')) {
    throw new MusterError(
      '`claude` is not logged in. Run `claude auth login`, then this command again: the run resumes.',
    );
  }
  // The client has already retried these, and a second attempt at once would fail the job for good.
  const status = result?.api_error_status ?? 0;
  if (status === 429 || status >= 500) {
    throw new MusterError(
      `The model's service is limiting requests or is down (${status}). Run this command again later: the run resumes.`,
    );
  }
  return { failure: said || `claude exited with status ${code}` };
}

function parseMessages(stdout: string): ClientResult[] {
  return stdout.split('\n').flatMap((line) => {
    try {
      return [JSON.parse(line) as ClientResult | ClientResult[]].flat().filter(Boolean);
    } catch {
      return [];
    }
  });
}
