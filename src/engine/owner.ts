export { isLiveProcess, isProcess, thisProcess } from '../process/liveness.ts';

export function sessionOwner(session: string): string {
  return `session:${session}`;
}

/** A task's `session` where a run opened it, so that no hook holds the main model to the gates that the run sees to. */
export function runOwner(run: string): string {
  return `run:${run}`;
}

/** The note that names the process which drives a run from a terminal. */
export function driverKey(run: string): string {
  return `driver:${run}`;
}

/** The note that names the process which does a run's `exec` step. */
export function execKey(run: string): string {
  return `exec:${run}`;
}
