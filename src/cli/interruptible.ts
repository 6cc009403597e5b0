import { SIGNALS } from '../process/run-command.ts';

export const INTERRUPTED_STATUS = 130;

/** Turns Ctrl-C and its kin into a signal, so that `work` can stop its agents. Gives nothing if one came. */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T | undefined> {
  const interrupted = new AbortController();
  const interrupt = (): void => interrupted.abort();
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    return await work(interrupted.signal);
  } catch (error) {
    // A command that was running when the signal came ends in an error of its own.
    if (interrupted.signal.aborted) return undefined;
    throw error;
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}
