import type { HookSettings } from '../config/hook-settings.ts';
import { withinTime } from '../text/within-time.ts';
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

const MOST_MATCHING_MS = 1000;
const MOST_JUDGING_MS = 3000;
/** A command with less of both cannot take long, and is spared the timer's thread. */
const TIMED_FROM = { characters: 1000, expansions: 4 };

export interface Judgement {
  /** Empty when the command could not be read. */
  invocations: Invocation[];
  ruling?: Ruling;
}

/** Judges what a command would run, not its text. */
export function judgeCommand(command: string, place: Place, settings: HookSettings): Judgement {
  const work = (): Judgement => judge(command, place, settings);
  if (command.length < TIMED_FROM.characters && command.split('$').length <= TIMED_FROM.expansions) return work();
  // A hook that runs out of time guards nothing.
  return withinTime(MOST_JUDGING_MS, work) ?? unreadable(`reading it took over ${MOST_JUDGING_MS} ms`);
}

function unreadable(why: string): Judgement {
  const reason = `This command cannot be judged, because ${why}. Split it into simpler ones.`;
  return { invocations: [], ruling: ask('unreadable', reason) };
}

function judge(command: string, place: Place, { guard, protected_branches }: HookSettings): Judgement {
  let invocations: Invocation[];
  try {
    invocations = readCommand(command, place);
  } catch (error) {
    if (!(error instanceof Unreadable || error instanceof RangeError)) throw error;
    return unreadable(error instanceof Unreadable ? error.message : 'it is nested too deeply');
  }
  const setting = { ...place, protectedBranches: protected_branches };
  const matches = matchOwnPatterns(invocations, guard);
  const rulings = invocations.flatMap((invocation, at) => {
    const { excepted = false, own = [] } = matches?.[at] ?? {};
    return excepted ? [] : [...RULES.map((rule) => rule(invocation, setting)), ...own];
  });
  if (!matches) {
    const why = `the patterns under [guard] in .muster/config.toml took over ${MOST_MATCHING_MS} ms on it`;
    rulings.push(
      ask('unreadable', `This command cannot be judged, because ${why}. Take out nested repeats such as (a+)+.`),
    );
  }
  return { invocations, ruling: gravest(rulings) };
}

/** What the config's patterns say of each program. Nothing if they take too long. */
function matchOwnPatterns(
  invocations: readonly Invocation[],
  { rules, exceptions }: HookSettings['guard'],
): { excepted: boolean; own: Ruling[] }[] | undefined {
  if (rules.length + exceptions.length === 0) return [];
  return withinTime(MOST_MATCHING_MS, () =>
    invocations.map(({ name, args }) => {
      // Each program is matched alone, so an exception for one never covers another on the same line.
      const line = [name, ...args].join(' ');
      const fits = (pattern: string): boolean => new RegExp(pattern).test(line);
      const excepted = exceptions.some(fits);
      const own = excepted ? [] : rules.filter(({ pattern }) => fits(pattern));
      return { excepted, own: own.map(({ name, decision, reason }) => ({ rule: name, decision, reason })) };
    }),
  );
}
