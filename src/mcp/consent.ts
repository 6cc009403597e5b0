import { type InputRequiredResult, inputRequired, inputResponse } from '@modelcontextprotocol/server';
import { MusterError } from '../errors.ts';
import { workingTree } from '../git/snapshot.ts';
import type { Ruling } from '../guard/ruling.ts';
import { objectionTo } from '../hooks/authority.ts';
import { commandOf } from '../hooks/mcp-commands.ts';
import { outstanding } from '../tasks/outstanding.ts';
import { printable } from '../text/printable.ts';
import { shortHash } from '../text/short-hash.ts';
import type { Desk, Json } from './desk.ts';
import type { Tool } from './tool.ts';

export interface Client {
  /** The user started the server with `--trust-client`. */
  trusted: boolean;
  /** The plugin's hook has held the call to the rules for Bash. */
  vouched: boolean;
  canAsk: boolean;
  /** The user's replies, when the client repeats a call after asking. */
  replies: Json | undefined;
}

/** Gives the question for the user if one is owed, and throws a refusal. */
export function seekConsent(tool: Tool, input: Json, desk: Desk, client: Client): InputRequiredResult | undefined {
  const objection = client.vouched ? undefined : objectionInBash(tool, input, desk);
  if (objection?.decision === 'deny') throw new MusterError(objection.reason);
  if (client.trusted) return undefined;
  const reason = [tool.objection?.(input, desk), objection?.reason].filter(Boolean).join(' ');
  if (!reason) return undefined;
  const message = printable([reason, tool.explain?.(input, desk)].filter(Boolean).join('\n'));
  const otherwise = "They can do it with Muster's CLI, or start the server with --trust-client.";
  if (!client.canAsk) {
    if (tool.goesUnasked?.(input, desk)) return undefined;
    throw new MusterError(`${reason} This client cannot ask them, so nothing was done. ${otherwise}`);
  }
  // A reply counts only for the words that were shown, and the run or the task may have moved on since.
  const key = shortHash(message, 16);
  const reply = inputResponse(client.replies, key);
  if (reply.kind !== 'elicit') {
    const question = inputRequired.elicit({ message, requestedSchema: { type: 'object', properties: {} } });
    return inputRequired({ inputRequests: { [key]: question } });
  }
  if (reply.action === 'accept') return undefined;
  throw new MusterError(
    reply.action === 'decline'
      ? 'The user declined, so nothing was done. Ask them what they want instead.'
      : `${reason} They gave no reply, so nothing was done. ${otherwise}`,
  );
}

function objectionInBash(tool: Tool, input: Json, desk: Desk): Ruling | undefined {
  return objectionTo(commandOf(tool.name, input), {
    subagent: Boolean(process.env.MUSTER_JOB),
    task() {
      const task = desk.task();
      return task && { id: task.id, left: desk.open(({ repo, store }) => outstanding(store, task, workingTree(repo))) };
    },
  });
}
