import { dirname } from 'node:path';
import { MusterError } from '../../errors.ts';
import { INSTALL_ROOT } from '../../install-root.ts';
import type { Message } from '../activity.ts';
import { runAgentProcess } from './agent-process.ts';
import type { Reply, Turn, Usage } from './turn.ts';

interface ClientResult extends Message {
  is_error?: boolean;
  api_error_status?: number;
  result?: string;
  session_id?: string;
  total_cost_usd?: number;
  usage?: Record<string, number | undefined>;
}

/** A job for the client as it comes, with none of Muster's agents. */
export const PLAIN_ROLE = 'plain';
export const CLIENT_MISSING =
  '`claude` is not on the PATH. Install it with `npm install -g @anthropic-ai/claude-code`, or use --no-agents.';

function argumentsFor({ job, returned }: Turn): string[] {
  const resume = returned?.reply.conversation;
  return [
    ...['--print', '--verbose', '--output-format', 'stream-json', '--model', job.model],
    ...['--plugin-dir', INSTALL_ROOT],
    ...(job.agent === `muster:${PLAIN_ROLE}` ? [] : ['--agent', job.agent]),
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
export async function runClaude(turn: Turn): Promise<Reply> {
  const { job, returned, hear } = turn;
  const output = await runAgentProcess(turn, {
    command: ['claude', ...argumentsFor(turn)],
    input: returned?.notice ?? job.prompt,
    missing: CLIENT_MISSING,
    onLine: hear && ((line) => parseMessages(line).forEach((each) => void hear(each))),
  });
  return replyFrom(output, output.code);
}

export function replyFrom({ stdout, stderr }: { stdout: string; stderr: string }, code: number | null): Reply {
  const messages = parseMessages(stdout);
  const result = messages.findLast(({ type }) => type === 'result');
  const usage = result && usageIn(result);
  if (result && !result.is_error && code === 0) {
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
  return { failure: said || `claude exited with status ${code}`, usage };
}

function usageIn({ usage, total_cost_usd }: ClientResult): Usage {
  const used = (key: string): number => usage?.[key] ?? 0;
  const inputTokens = used('input_tokens') + used('cache_creation_input_tokens') + used('cache_read_input_tokens');
  return { inputTokens, outputTokens: used('output_tokens'), costUsd: total_cost_usd ?? 0 };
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
