/** What Claude Code sends a hook. Each event fills only its own fields. */
export interface HookInput {
  hook_event_name: string;
  session_id: string;
  cwd: string;
  transcript_path?: string;
  permission_mode?: string;
  /** Set inside a subagent. */
  agent_id?: string;
  agent_type?: string;
  agent_transcript_path?: string;
  /** Why a session starts: "startup", "resume", "clear" or "compact". */
  source?: string;
  prompt?: string;
  command_name?: string;
  command_args?: string;
  tool_name?: string;
  tool_use_id?: string;
  tool_input?: Record<string, unknown>;
  tool_response?: Record<string, unknown>;
  error?: string;
  is_interrupt?: boolean;
  stop_hook_active?: boolean;
  last_assistant_message?: string;
  background_tasks?: { id: string; type: string; status: string }[];
}

export interface HookOutput {
  decision?: 'block';
  reason?: string;
  /** Shown to the user, not the model. */
  systemMessage?: string;
  hookSpecificOutput?: {
    hookEventName: string;
    additionalContext?: string;
    /** "allow" skips the user's prompt, so it is only for the work of a job that they started. */
    permissionDecision?: 'deny' | 'ask' | 'allow';
    permissionDecisionReason?: string;
    updatedInput?: Record<string, unknown>;
  };
}

/** A field that should be text, from input that may hold anything. */
export function textOf(value: unknown): string {
  return typeof value === 'string' ? value : '';
}

export function tellModel({ hook_event_name }: HookInput, text: string | undefined): HookOutput | undefined {
  return text ? { hookSpecificOutput: { hookEventName: hook_event_name, additionalContext: text } } : undefined;
}

export function sendBack(reason: string): HookOutput {
  return { decision: 'block', reason };
}

/** Changes a tool call's input, and leaves the decision on it to the user's permissions. */
export function rewrite({ tool_input }: HookInput, changes: object): HookOutput {
  return { hookSpecificOutput: { hookEventName: 'PreToolUse', updatedInput: { ...tool_input, ...changes } } };
}

export function permission(decision: 'deny' | 'ask' | 'allow', reason: string): HookOutput {
  return {
    hookSpecificOutput: { hookEventName: 'PreToolUse', permissionDecision: decision, permissionDecisionReason: reason },
  };
}
