import type { HookCall } from './hook-call.ts';

/** The whole command line, with nothing in it that a shell would expand or chain. */
const OWN_STEP = /^muster (?:(?:exec|next) (r\d+)|answer (r\d+) (?:[\w -]+|'[^']*'|"[^"$`\\!]*"))(?: --json)?$/;

/**
 * Whether this is the next step of a run that the user began with a slash command. Its `allowed-tools` ends with the
 * turn, so each step after a question would prompt again. An answer must also have passed the authority check.
 */
export function isOwnStep({ input, store }: HookCall, command: string): boolean {
  const [, stepped, answered] = OWN_STEP.exec(command) ?? [];
  const run = stepped ?? answered;
  if (!run || input.agent_id || input.permission_mode === 'plan' || input.tool_input?.dangerouslyDisableSandbox)
    return false;
  return store?.notes.get(`commanded:${run}`) === input.session_id;
}
