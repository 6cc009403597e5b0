import type { Outcome } from '../store/runs.ts';

/** The host runs no more agents than this at once. */
export const MAX_AT_ONCE = 20;

export interface SpawnedJob {
  id: string;
  agent: string;
  model: string;
  prompt: string;
  brief: string;
  files: string[];
  /** The worktree of a job that edits or runs code. */
  cwd?: string;
}

export type DoneStep = { step: 'done'; run: string | null } & Outcome;

/** What a driver must do next. */
export type Step =
  | { step: 'spawn'; run: string; phase: string; jobs: SpawnedJob[] }
  /** With `why`, the run is paused or waits for a person. */
  | { step: 'wait'; run: string; pending: string[]; why?: string }
  | { step: 'exec'; run: string; command: string; what: string }
  /** With `open`, the user may answer in their own words instead. */
  | { step: 'ask'; run: string; question: string; options: string[]; open?: true }
  | DoneStep;

export function promptFor(job: string, brief: string, elsewhere?: string): string {
  return `Muster job ${job}: read ${brief} and do as it says.${elsewhere ? ` Work in ${elsewhere}` : ''}`;
}

/** The job that an agent's prompt names, even where the main model has added words of its own. */
export function jobNamedIn(prompt: string): string | undefined {
  return /\bMuster job (r\d+\.[\w.-]*\w)/.exec(prompt)?.[1];
}

export type AskStep = Extract<Step, { step: 'ask' }>;
