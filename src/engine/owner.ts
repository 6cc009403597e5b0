export { isLiveProcess, isProcess, thisProcess } from '../process/liveness.ts';

export function sessionOwner(session: string): string {
  return `session:${session}`;
}

/** The note that names the process which drives a run from a terminal. */
export function driverKey(run: string): string {
  return `driver:${run}`;
}
