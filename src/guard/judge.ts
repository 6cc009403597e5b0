import type { HookSettings } from '../config/hook-settings.ts';
import type { Place } from './paths.ts';
import { databaseDrop } from './rules/database.ts';
import { recursiveDelete, sweepingPermissions } from './rules/files.ts';
import { gitLoss } from './rules/git.ts';
import { deviceWrite, forkBomb, formatting } from './rules/system.ts';
import { ask, gravest, type Rule, type Ruling } from './ruling.ts';
import { type Invocation, Unreadable } from './shell/invocation.ts';
import { readCommand } from './shell/read-command.ts';

const RULES: readonly Rule[] = [
  recursiveDelete,
  sweepingPermissions,
  deviceWrite,
  formatting,
  forkBomb,
  gitLoss,
  databaseDrop,
];

export interface Judgement {
  /** Empty when the command could not be read. */
  invocations: Invocation[];
  ruling?: Ruling;
}

/** Judges what a command would run, not its text. */
export function judgeCommand(command: string, place: Place, { guard, protected_branches }: HookSettings): Judgement {
  let invocations: Invocation[];
  try {
    invocations = readCommand(command, place);
  } catch (error) {
    if (!(error instanceof Unreadable || error instanceof RangeError)) throw error;
    const why = error instanceof Unreadable ? error.message : 'it is nested too deeply';
    return {
      invocations: [],
      ruling: ask('unreadable', `This command cannot be judged, because ${why}. Split it into simpler ones.`),
    };
  }
  const setting = { ...place, protectedBranches: protected_branches };
  const rulings = invocations.flatMap((invocation) => {
    // Each program is matched alone, so an exception for one never covers another on the same line.
    const line = [invocation.name, ...invocation.args].join(' ');
    if (guard.exceptions.some((pattern) => new RegExp(pattern).test(line))) return [];
    const own = guard.rules.filter(({ pattern }) => new RegExp(pattern).test(line));
    return [
      ...RULES.map((rule) => rule(invocation, setting)),
      ...own.map(({ name, decision, reason }) => ({ rule: name, decision, reason })),
    ];
  });
  return { invocations, ruling: gravest(rulings) };
}
