import { focusName } from './focus-name.ts';
import type { Config } from './schema.ts';

type Tier = 'judge' | 'edit' | 'summarise';

/** A named role, or the kind of work for a job that has no key of its own. */
export type Role = Tier | 'lead' | 'reviewer' | 'skeptic';

const TIER_OF: Record<Role, Tier> = {
  judge: 'judge',
  edit: 'edit',
  summarise: 'summarise',
  lead: 'judge',
  reviewer: 'judge',
  skeptic: 'judge',
};

/** The most specific setting wins: the focus, the persona's file, the role, then its kind of work. */
export function modelFor(config: Config, role: Role, persona?: { focus: string; model?: string }): string {
  const forFocus = Object.entries(config.models.focus).find(([name]) => focusName(name) === persona?.focus)?.[1];
  return forFocus ?? persona?.model ?? config.models[role] ?? config.models[TIER_OF[role]];
}
