import { PROTECTED_BRANCHES } from '../git/protected-branches.ts';

// The part of the config that hooks read, with no zod in it: loading that would double their start-up.

export const MODES = ['block', 'warn', 'off'] as const;
export type Mode = (typeof MODES)[number];

export const SHEPHERD_RULES = ['changed', 'risky_needs_review', 'read_code', 'paths_exist', 'keeps_critical'] as const;
export type ShepherdRule = (typeof SHEPHERD_RULES)[number];

export interface HookSettings {
  protected_branches: string[];
  hooks: Record<'guard' | 'scope' | 'gates' | 'stop' | 'persistence' | 'shepherd' | 'scope_check', Mode>;
  guard: {
    rules: { name: string; pattern: string; decision: 'deny' | 'ask'; reason: string }[];
    exceptions: string[];
  };
  /** For each agent type, the rules that differ from its defaults. */
  shepherd: Record<string, Partial<Record<ShepherdRule, Mode>>>;
  ambient: { enabled: boolean };
}

export const DEFAULT_HOOK_SETTINGS: HookSettings = {
  protected_branches: [...PROTECTED_BRANCHES],
  hooks: {
    guard: 'block',
    scope: 'block',
    gates: 'block',
    stop: 'block',
    persistence: 'block',
    shepherd: 'block',
    scope_check: 'block',
  },
  guard: { rules: [], exceptions: [] },
  shepherd: {},
  ambient: { enabled: true },
};
