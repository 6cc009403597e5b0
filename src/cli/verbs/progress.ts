import { setTimeout as sleep } from 'node:timers/promises';
import { driverOf } from '../../memory/working-driver.ts';
import type { Job } from '../../store/jobs.ts';
import type { Run } from '../../store/runs.ts';
import type { Store } from '../../store/store.ts';
import { clip } from '../../text/clip.ts';
import { duration } from '../../text/duration.ts';
import { oneLine } from '../../text/printable.ts';
import type { Call, Verb } from '../call.ts';
import { Progress } from '../progress.ts';

const POLL_MS = 250;
/** Between two steps a driver holds nothing, so only a longer gap means that there is none. */
const IDLE_POLLS = 12;

export const progress: Verb = {
  name: 'progress',
  words: '[run]',
  description: 'watch the active run until it ends',
  async run(call) {
    const [id] = call.request.words;
    const store = call.storeIfUsed();
    const active = store?.runs.unfinishedIn(call.repo.root)[0] ?? store?.runs.latestIn(call.repo.root);
    const run = id === undefined ? active : call.runOrLatest(id);
    if (!store || !run) return call.print(null, () => 'No run to watch. Start one with `muster review`.');
    await watch(call, store, run);
    return 0;
  },
};

/** It never replays the run, so watching changes nothing. */
async function watch(call: Call, store: Store, first: Run): Promise<void> {
  const view = new Progress(process.stdout);
  let told = '';
  let idle = 0;
  const tell = (line: string): void => {
    if (line !== told) process.stdout.write(`${line}\n`);
    told = line;
  };
  for (let run = first; process.stdout.writable; run = store.runs.get(run.id) ?? run) {
    const jobs = store.jobs.ofRun(run.id);
    idle = driverOf(store, run, jobs, null) === 'nobody' ? idle + 1 : 0;
    const held = call.engine.isPaused(run.id) ? 'paused' : idle > IDLE_POLLS ? 'nobody is driving it' : undefined;
    const state = run.status === 'running' ? [run.phase ?? 'starting', held] : [run.status, run.outcome?.verdict];
    const heading = oneLine(`${run.id} ${run.workflow}: ${state.filter(Boolean).join(', ')}`);
    const timed = clip(`${heading} (${duration((run.endedAt ?? Date.now()) - run.startedAt)})`, 79);
    if (call.json) tell(JSON.stringify(snapshot(run, jobs)));
    else if (process.stdout.isTTY) view.show(jobs, timed);
    else {
      if (!told && run.status === 'running') tell(clip(heading, 79));
      view.show(jobs);
      tell(run.status === 'running' ? clip(heading, 79) : timed);
    }
    if (run.status !== 'running') return;
    await sleep(POLL_MS);
  }
}

function snapshot(run: Run, jobs: readonly Job[]): object {
  const time = (at: number | null): string | null => (at === null ? null : new Date(at).toISOString());
  return {
    run: run.id,
    workflow: run.workflow,
    status: run.status,
    phase: run.phase,
    verdict: run.outcome?.verdict ?? null,
    jobs: jobs.map(({ id, phase, state, attempt, failure, startedAt, endedAt }) => ({
      id,
      phase,
      state,
      attempt,
      failure,
      startedAt: time(startedAt),
      endedAt: time(endedAt),
    })),
  };
}
