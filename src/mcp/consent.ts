import { createHash } from 'node:crypto';
import { type InputRequiredResult, inputRequired, inputResponse } from '@modelcontextprotocol/server';
import { MusterError } from '../errors.ts';
import { workingTree } from '../git/snapshot.ts';
import { objectionTo } from '../hooks/authority.ts';
import { commandOf } from '../hooks/mcp-commands.ts';
import { outstanding } from '../tasks/outstanding.ts';
import { printable } from '../text/printable.ts';
import type { Desk, Json } from './desk.ts';
import type { Tool } from './tool.ts';

export interface Client {
  /** The user started the server with `--trust-client`. */
  trusted: boolean;
  canAsk: boolean;
  /** The user's replies, when the client repeats a call after asking. */
  replies: Json | undefined;
}

/** For a call that no hook has judged. Gives the question for the user if one is owed, and throws a refusal. */
export function seekConsent(tool: Tool, input: Json, desk: Desk, client: Client): InputRequiredResult | undefined {
  const objection = objectionTo(commandOf(tool.name, input), {
    subagent: Boolean(process.env.MUSTER_JOB),
    task: () =>
      desk.open((call) => {
        const task = call.storeIfUsed()?.tasks.openIn(call.repo.root);
        return task && { id: task.id, left: outstanding(call.store, task, workingTree(call.repo)) };
      }),
  });
  if (objection?.decision === 'deny') throw new MusterError(objection.reason);
  if (!objection || client.trusted) return undefined;
  const message = printable([objection.reason, tool.explain?.(input, desk)].filter(Boolean).join('\n'));
  const otherwise = "They can do it with Muster's CLI, or start the server with --trust-client.";
  if (!client.canAsk) {
    if (tool.goesUnasked?.(input, desk)) return undefined;
    throw new MusterError(`${objection.reason} This client cannot ask them, so nothing was done. ${otherwise}`);
  }
  // A reply counts only for the words that were shown, and the run or the task may have moved on since.
  const key = createHash('sha256').update(message).digest('hex').slice(0, 16);
  const reply = inputResponse(client.replies, key);
  if (reply.kind !== 'elicit') {
    const question = inputRequired.elicit({ message, requestedSchema: { type: 'object', properties: {} } });
    return inputRequired({ inputRequests: { [key]: question } });
  }
  if (reply.action === 'accept') return undefined;
  throw new MusterError(
    reply.action === 'decline'
      ? 'The user declined, so nothing was done. Ask them what they want instead.'
      : `${objection.reason} They gave no reply, so nothing was done. ${otherwise}`,
  );
}
