import type { Place } from './paths.ts';
import type { Invocation } from './shell/invocation.ts';

export interface Ruling {
  /** `deny` for the catastrophic, `ask` for what a user may well mean. */
  decision: 'deny' | 'ask';
  rule: string;
  /** What would be lost, and a safer way. */
  reason: string;
}

export interface Setting extends Place {
  protectedBranches: readonly string[];
}

export type Rule = (invocation: Invocation, setting: Setting) => Ruling | undefined;

export const deny = (rule: string, reason: string): Ruling => ({ decision: 'deny', rule, reason });
export const ask = (rule: string, reason: string): Ruling => ({ decision: 'ask', rule, reason });

export function gravest(rulings: readonly (Ruling | undefined)[]): Ruling | undefined {
  return rulings.find((ruling) => ruling?.decision === 'deny') ?? rulings.find((ruling) => ruling !== undefined);
}
