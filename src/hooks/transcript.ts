import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { HookInput } from './protocol.ts';

interface Entry {
  type?: string;
  message?: { content?: string | { type: string; text?: string }[] };
}

/** A tool hook is not told where its subagent's transcript is, but it lies beside the conversation's. */
function pathOf({ agent_transcript_path, transcript_path, agent_id }: HookInput): string | undefined {
  if (agent_transcript_path || !transcript_path) return agent_transcript_path;
  return join(dirname(transcript_path), basename(transcript_path, '.jsonl'), 'subagents', `agent-${agent_id}.jsonl`);
}

function entriesOf(input: HookInput): Entry[] {
  let text: string;
  try {
    text = readFileSync(pathOf(input) ?? '', 'utf8');
  } catch {
    return [];
  }
  return text.split('\n').flatMap((line) => {
    try {
      return [(JSON.parse(line) ?? {}) as Entry];
    } catch {
      // The last line may still be being written.
      return [];
    }
  });
}

/** What the subagent was asked. */
export function promptOf(input: HookInput): string {
  const content = entriesOf(input).find(({ type }) => type === 'user')?.message?.content ?? '';
  return typeof content === 'string' ? content : content.map(({ text }) => text ?? '').join('\n');
}
