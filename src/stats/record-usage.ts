import { readFileSync } from 'node:fs';
import type { Job } from '../store/jobs.ts';
import type { Store } from '../store/store.ts';

type Tokens = Record<string, number | undefined>;

/** Logs the tokens in the transcript of a subagent that has stopped. A transcript holds no cost. */
export function recordUsage(
  store: Store,
  job: Job,
  agent: { agent_id?: string; agent_transcript_path?: string },
): void {
  const replies = repliesIn(agent.agent_transcript_path ?? '');
  if (replies.length === 0) return;
  const sum = (key: string): number => replies.reduce((total, tokens) => total + (Number(tokens[key]) || 0), 0);
  const inputTokens = sum('input_tokens') + sum('cache_creation_input_tokens') + sum('cache_read_input_tokens');
  const usage = { job: job.id, agentId: agent.agent_id, inputTokens, outputTokens: sum('output_tokens') };
  store.events.log('job.usage', usage, job.run);
}

function repliesIn(transcript: string): Tokens[] {
  // A reply has a line for each of its blocks, and each repeats the reply's figures.
  const replies = new Map<unknown, Tokens>();
  try {
    for (const line of readFileSync(transcript, 'utf8').split('\n')) {
      if (!line.includes('"usage"')) continue;
      const { message } = JSON.parse(line) as { message?: { id?: string; usage?: Tokens } };
      if (message?.usage) replies.set(message.id ?? line, message.usage);
    }
  } catch {
    // There is no transcript, or its last line is still being written.
  }
  return [...replies.values()];
}
