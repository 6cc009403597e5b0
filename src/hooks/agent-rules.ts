import type { HookSettings, Mode, ShepherdRule } from '../config/hook-settings.ts';

interface Role {
  /** Tried on the agent type, without its plugin's name. */
  named: RegExp;
  rules: ShepherdRule[];
  next?: string;
}

const ROLES: Role[] = [
  { named: /synth/i, rules: ['keeps_critical'] },
  {
    named: /review|skeptic|panelist|^lead$/i,
    rules: ['read_code'],
    next: 'Next, resolve what the review found, and check each fix.',
  },
  { named: /explor|skimmer/i, rules: ['paths_exist'], next: 'Next, turn what the explorer found into a plan.' },
  {
    named: /coder|implement|engineer|developer/i,
    rules: ['changed', 'risky_needs_review'],
    next: "Next, have the coder's change reviewed: /muster:review.",
  },
];

/** Muster's own agents edit only as jobs, whose workflow judges the change. */
const ABOUT_EDITS: ShepherdRule[] = ['changed', 'risky_needs_review'];

/**
 * The rules for an agent type. Muster's own agents are held to theirs; others get advice, unless configured.
 * Of these, a job answers only to `read_code`, which for it means having read its brief.
 */
export function rulesFor(
  agentType: string,
  { hooks, shepherd }: HookSettings,
): { rules: Map<ShepherdRule, Mode>; next?: string } {
  const rules = new Map<ShepherdRule, Mode>();
  if (hooks.shepherd === 'off') return { rules };
  const role = ROLES.find(({ named }) => named.test(agentType.replace(/^.*:/, '')));
  const named = role?.rules ?? [];
  const defaults = agentType.startsWith('muster:')
    ? ['read_code', ...named.filter((rule) => !ABOUT_EDITS.includes(rule))].map((rule) => [rule, 'block'])
    : named.map((rule) => [rule, 'warn']);
  const modes = { ...Object.fromEntries(defaults), ...shepherd[agentType] };
  for (const [rule, mode] of Object.entries(modes) as [ShepherdRule, Mode][]) {
    if (mode !== 'off') rules.set(rule, hooks.shepherd === 'warn' ? 'warn' : mode);
  }
  return { rules, next: role?.next };
}
