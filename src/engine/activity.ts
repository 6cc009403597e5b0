import { existsSync, readFileSync } from 'node:fs';
import { listSome } from '../text/count.ts';

/** What an agent really did, as opposed to what it says. */
export interface Activity {
  prompt: string;
  calls: { name: string; input: Record<string, unknown> }[];
  /** All that its tools gave back without an error. */
  seen: string;
}

interface Block {
  type?: string;
  text?: string;
  name?: string;
  input?: Record<string, unknown>;
  content?: string | Block[];
  is_error?: boolean;
}

/** A line of a transcript, or of the client's verbose output. */
export interface Message {
  type?: string;
  message?: { content?: string | Block[] };
}

function plainText(content: Block['content']): string {
  return Array.isArray(content) ? content.map((block) => block?.text ?? '').join('\n') : String(content ?? '');
}

export function activityOf(messages: readonly Message[]): Activity {
  const blocks = messages.flatMap(({ message }) => (Array.isArray(message?.content) ? message.content : []));
  return {
    prompt: plainText(messages.find(({ type }) => type === 'user')?.message?.content),
    calls: blocks.filter((block) => block?.type === 'tool_use').map(({ name = '', input = {} }) => ({ name, input })),
    seen: blocks
      .filter((block) => block?.type === 'tool_result' && !block.is_error)
      .map(({ content }) => plainText(content))
      .join('\n'),
  };
}

/** Faults an agent that did not read its brief, or stopped before the diff of a file that it did not open otherwise. */
export function unreadFault(brief: string, { calls, seen }: Activity): string | undefined {
  const asked = JSON.stringify(calls);
  const opened = asked.includes(JSON.stringify(brief).slice(1, -1)) || seen.includes('# Muster job ');
  if (!opened) return `You have not read your brief. Read all of ${brief}, and do what it says.`;
  // A transcript that kept no results can show no more than that.
  if (!seen.includes('# Muster job ') || !existsSync(brief)) return undefined;
  const headings = [...readFileSync(brief, 'utf8').matchAll(/^### (".*") \(/gm)];
  const unread = headings.filter(
    ([heading, path = '']) => !seen.includes(heading) && !asked.includes(path.slice(1, -1)),
  );
  if (unread.length === 0) return undefined;
  return `You have not read the diff of ${listSome(unread.map(([, path = '']) => path))}. Read the rest of ${brief}, giving Read an offset.`;
}
