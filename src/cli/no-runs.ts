import type { Repository } from '../git/repository.ts';
import { findCopies } from '../upkeep/sync/find-copies.ts';

/** For a store with no run in it: whether it was lost, since copies of runs lie beside reports. */
export function hasLostRuns(repo: Repository): boolean {
  return findCopies([repo]).found.length > 0;
}

export function noRunsAdvice(repo: Repository): string {
  return hasLostRuns(repo)
    ? 'Reports of earlier ones are here, and `muster sync` rebuilds them.'
    : 'Start one with `muster review`.';
}
