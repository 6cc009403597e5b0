import { driverKey, execKey, isLiveProcess } from '../engine/owner.ts';
import { codeOf } from '../errors.ts';
import type { Job } from '../store/jobs.ts';
import type { Run } from '../store/runs.ts';
import type { Store } from '../store/store.ts';

/** Who is moving a run on. Another conversation counts until it is known to have gone. */
export type Driver = 'nobody' | 'this-conversation' | 'another-conversation' | 'another-process';

interface Client {
  session: string;
  /** Null once the conversation has ended. */
  pid: number | null;
}

/** Notes which client process drives a conversation's runs, since one that crashes cannot say that it has gone. */
export function noteClient(store: Store, client: Client): void {
  for (const { id, status } of store.runs.drivenBy(client.session)) {
    if (status === 'running') store.notes.set(`client:${id}`, client);
  }
}

export function driverOf(store: Store, run: Run, jobs: readonly Job[], session: string | null): Driver {
  if (session !== null && run.session === session) return 'this-conversation';
  const owners = jobs.filter(({ state }) => state === 'running').map(({ owner }) => owner);
  const noted = [execKey(run.id), driverKey(run.id)].map((key) => store.notes.get<string>(key) ?? null);
  if ([run.lease, ...noted, ...owners].some(isLiveProcess)) {
    return 'another-process';
  }
  if (run.session === null) return 'nobody';
  const client = store.notes.get<Client>(`client:${run.id}`);
  return client?.session === run.session && !isRunning(client.pid) ? 'nobody' : 'another-conversation';
}

/** A reused pid errs on the safe side: the user is asked before the run is taken over. */
function isRunning(pid: number | null): boolean {
  try {
    return pid !== null && process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}
