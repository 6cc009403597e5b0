import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { MusterError } from '../errors.ts';
import { decide } from '../findings/decide.ts';
import type { Repository } from '../git/repository.ts';
import { gatherStats } from '../stats/gather-stats.ts';
import { Store } from '../store/store.ts';
import { maskSecrets } from '../text/secrets.ts';
import { republish } from '../workflows/review/republish.ts';
import type { RunList } from './api.ts';
import { fileDiff, subjectOf } from './file-diffs.ts';
import { runRow, runView } from './run-view.ts';
import { tick } from './ticks.ts';

const MOST_RUNS = 500;
const POLL_MS = 250;
const LONGEST_POLL_MS = 20_000;

const decision = z.object({
  finding: z.string(),
  status: z.enum(['dismissed', 'open']),
  reason: z.string().optional(),
});
const ticking = z.object({ id: z.string(), path: z.string(), ticked: z.boolean() });

/** What the page can ask for and do. The store is opened once there is one, and never created. */
export class Routes {
  private opened: Store | null = null;
  private version = 0;
  private foreign: number | undefined;

  constructor(private readonly repo: Repository) {}

  /** Undefined for a path that is none. */
  get(path: string, query: URLSearchParams, gone: AbortSignal): unknown {
    const id = query.get('id') ?? '';
    switch (path) {
      case '/api/runs': {
        const runs = this.store?.runs.recent(MOST_RUNS).map(runRow) ?? [];
        return { repository: basename(this.repo.root), runs } satisfies RunList;
      }
      case '/api/run':
        return runView(this.store, id);
      case '/api/diff':
        return fileDiff(
          this.repo,
          subjectOf(runView(this.store, id), Number(query.get('review'))),
          query.get('path') ?? '',
        );
      case '/api/stats':
        return this.store
          ? gatherStats(this.store)
          : { runs: [], phases: [], usage: [], gates: [], escalations: 0, reviewers: [] };
      case '/api/changes':
        return this.changes(query.get('after'), gone);
      default:
        return undefined;
    }
  }

  post(path: string, body: unknown): object | undefined {
    const { store } = this;
    if (!store) throw new MusterError('There is no run in this repository yet.');
    if (path === '/api/decide') {
      const { finding, status, reason = '' } = parsed(decision, body);
      const decided = decide(store, [finding], { status, reason: maskSecrets(reason), by: 'dashboard' });
      for (const { branch } of decided) republish(store, branch);
    } else if (path === '/api/tick') {
      const { id, path: file, ticked } = parsed(ticking, body);
      tick(store, id, file, ticked);
    } else return undefined;
    return { version: ++this.version };
  }

  close(): void {
    this.opened?.close();
  }

  private get store(): Store | null {
    this.opened ??= Store.openIfUsed(this.repo.commonDir);
    return this.opened;
  }

  private async changes(after: string | null, gone: AbortSignal): Promise<{ version: number }> {
    for (const end = Date.now() + LONGEST_POLL_MS; !gone.aborted; await sleep(POLL_MS)) {
      const foreign = this.store?.foreignVersion();
      if (foreign !== this.foreign) this.version++;
      this.foreign = foreign;
      if (String(this.version) !== after || Date.now() > end) break;
    }
    return { version: this.version };
  }
}

function parsed<T>(schema: z.ZodType<T>, body: unknown): T {
  const { data, error } = schema.safeParse(body);
  if (error) throw new MusterError(`The request is not valid: ${z.prettifyError(error)}`);
  return data;
}
