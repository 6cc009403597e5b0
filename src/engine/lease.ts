import { MusterError } from '../errors.ts';
import { pause } from '../store/pause.ts';
import type { Store } from '../store/store.ts';
import { isLiveProcess, thisProcess } from './owner.ts';

const PATIENCE_MS = 120_000;

/** Lets one process at a time advance a run. A dead holder's lease is taken over at once. */
export function withLease<T>(store: Store, run: string, work: () => T): T {
  const deadline = Date.now() + PATIENCE_MS;
  const take = (): boolean => {
    const holder = store.runs.get(run)?.lease ?? null;
    // The work is synchronous, so this process's own lease is one that a full disk kept it from giving back.
    if (holder !== thisProcess() && isLiveProcess(holder)) return false;
    store.runs.update(run, { lease: thisProcess() });
    return true;
  };
  while (!store.transaction(take)) {
    if (Date.now() > deadline) throw new MusterError(`Another process is still advancing ${run}. Try again shortly.`);
    pause(20);
  }
  try {
    return work();
  } finally {
    store.runs.update(run, { lease: null });
  }
}
