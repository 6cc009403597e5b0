import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { type Activity, activityOf, type Message } from '../engine/activity.ts';
import type { HookInput } from './protocol.ts';

/** A tool hook is not told where its subagent's transcript is, but it lies beside the conversation's. */
function pathOf({ agent_transcript_path, transcript_path, agent_id }: HookInput): string | undefined {
  if (agent_transcript_path || !transcript_path) return agent_transcript_path;
  return join(dirname(transcript_path), basename(transcript_path, '.jsonl'), 'subagents', `agent-${agent_id}.jsonl`);
}

/** What the hook's subagent did. Nothing where the client keeps no transcript. */
export function readTranscript(input: HookInput): Activity | undefined {
  let text: string;
  try {
    text = readFileSync(pathOf(input) ?? '', 'utf8');
  } catch {
    return undefined;
  }
  const messages = text.split('\n').flatMap((line) => {
    try {
      return [(JSON.parse(line) ?? {}) as Message];
    } catch {
      // The last line may still be being written.
      return [];
    }
  });
  return messages.length > 0 ? activityOf(messages) : undefined;
}
