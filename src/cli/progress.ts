import type { Job } from '../store/jobs.ts';
import { clip } from '../text/clip.ts';
import { duration } from '../text/duration.ts';
import { oneLine } from '../text/printable.ts';

export const REDRAW_MS = 250;
const WIDTH = 80;

function stateOf({ state, attempt, returns, failure }: Job): string {
  if (state === 'failed') return `failed: ${oneLine(failure ?? '')}`;
  if (state === 'done') return 'done';
  if (state === 'pending') return attempt > 1 ? 'to start again' : 'waiting';
  return returns > 0 ? 'correcting its report' : attempt > 1 ? 'working, second try' : 'working';
}

function lineFor(job: Job): string {
  const elapsed = job.startedAt === null ? '' : duration((job.endedAt ?? Date.now()) - job.startedAt);
  return clip(`  ${job.phase.padEnd(10)} ${job.id.padEnd(28)} ${elapsed.padStart(6)}  ${stateOf(job)}`, WIDTH - 1);
}

/** Each job's state: redrawn in place on a terminal, and one line per change elsewhere. */
export class Progress {
  private readonly told = new Map<string, string>();
  private drawn = 0;

  constructor(private readonly stream: NodeJS.WriteStream) {}

  /** On a terminal, `heading` stands above the jobs. */
  show(jobs: readonly Job[], heading?: string): void {
    if (this.stream.isTTY) this.redraw(jobs, heading);
    else this.append(jobs);
  }

  /** Keeps what was drawn, for when something else has been written below it. */
  detach(): void {
    this.drawn = 0;
  }

  private append(jobs: readonly Job[]): void {
    for (const job of jobs) {
      const state = stateOf(job);
      if (state !== (this.told.get(job.id) ?? 'waiting')) this.stream.write(`${lineFor(job)}\n`);
      this.told.set(job.id, state);
    }
  }

  private redraw(jobs: readonly Job[], heading?: string): void {
    // The cursor cannot go back above the top of the screen.
    const room = Math.max(4, (this.stream.rows || 24) - (heading ? 3 : 2));
    const active = jobs.filter(({ state }) => state === 'running' || state === 'failed').slice(-(room - 1));
    const done = jobs.filter(({ state }) => state === 'done').length;
    const lines =
      jobs.length <= room ? jobs.map(lineFor) : [...active.map(lineFor), `  ${done} of ${jobs.length} done`];
    if (heading) lines.unshift(heading);
    // A line that wrapped would take more rows than the next redraw goes up.
    const width = Math.min(WIDTH, this.stream.columns || WIDTH) - 1;
    const up = this.drawn > 0 ? `\x1b[${this.drawn}F\x1b[J` : '';
    this.stream.write(up + lines.map((line) => `${clip(line, width)}\n`).join(''));
    this.drawn = lines.length;
  }
}
