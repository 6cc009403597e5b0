import type { Repository } from '../../git/repository.ts';
import type { Run } from '../../store/runs.ts';
import type { Store } from '../../store/store.ts';

export const DAY_MS = 24 * 60 * 60 * 1000;

export const LINKED = 'it is a symbolic link, or is reached through one';

export type Kind =
  'worktree' | 'branch' | 'snapshot' | 'fetched' | 'checkpoint' | 'briefs' | 'scratch' | 'cache' | 'store';

/** What gc has decided about some things: each is kept for a reason, or has the means to remove it. */
export type Ruling = { kind: Kind; name: string } & (
  | { keep: string }
  /** Gives the reason, if it must be kept after all. */
  | { remove(): string | undefined }
);

/** What each part of gc goes by. */
export interface Sweep {
  repo: Repository;
  store: Store;
  worktrees: readonly Repository[];
  runs: readonly Run[];
  now: number;
  /** What was last used after this time is recent. */
  cutoff: number;
  /** The reason to give for that. */
  recent: string;
}

/** Why what belongs to this run is kept, if it is. */
export function heldBy({ cutoff, recent }: Sweep, run: Run): string | undefined {
  if (run.status === 'running') return `${run.id} is unfinished`;
  return (run.endedAt ?? run.startedAt) > cutoff ? recent : undefined;
}

/** For what no record ties to a run: a process may be using it, whatever `--older-than` says. */
export function surelyIdleBefore({ cutoff, now }: Sweep): number {
  return Math.min(cutoff, now - DAY_MS);
}
