import { appendFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { Engine } from '../engine/engine.ts';
import type { Runners } from '../engine/runner/attempt.ts';
import { usageOf } from '../engine/runner/budget.ts';
import { drive } from '../engine/runner/drive.ts';
import type { Request, Workflow } from '../engine/workflow.ts';
import { MusterError } from '../errors.ts';
import { isShown, isUnsettled } from '../findings/finding.ts';
import type { Repository } from '../git/repository.ts';
import { Interruption } from '../process/interruption.ts';
import { Store } from '../store/store.ts';
import { writeOwnFile } from '../store/write-own-file.ts';
import { reviewWorkflow } from '../workflows/review/workflow.ts';
import { BASELINE, baselineWorkflow } from './baseline.ts';
import type { Remark, Trial } from './score.ts';

/** How every case is reviewed. */
export interface Method {
  /** The config and the personas, by path. */
  settings: Record<string, string>;
  /** The review's flags. */
  flags: Request['flags'];
  baselineModel: string;
  /** Whatever decides a review, so that one made another way is not taken for it. */
  identity: unknown;
  runners: Runners;
  signal: AbortSignal;
}

/** `target` is as after `muster review`. */
export function musterTrial(repo: Repository, method: Method, target: string[] = []): Promise<Trial> {
  // As the user's own uncommitted settings, which a review obeys, and ignored, so that they are not under review.
  for (const [path, text] of Object.entries(method.settings)) writeOwnFile(join(repo.root, path), text);
  mkdirSync(join(repo.commonDir, 'info'), { recursive: true });
  appendFileSync(join(repo.commonDir, 'info', 'exclude'), '\n/.muster/\n');
  return trial(repo, reviewWorkflow as Workflow, target, method, (store, run) =>
    store.reviews
      .ofRun(run)
      .flatMap(({ result }) => result.findings)
      .filter((finding) => isShown(finding) && isUnsettled(finding))
      .map((finding) => ({
        severity: finding.severity,
        title: finding.title,
        why: finding.why,
        places: [finding, finding.cause ?? []].flat().map(({ path, line, endLine }) => ({ path, line, endLine })),
      })),
  );
}

export function baselineTrial(repo: Repository, method: Method): Promise<Trial> {
  const workflow = baselineWorkflow(method.baselineModel) as Workflow;
  return trial(repo, workflow, [], method, (store, run) =>
    JSON.parse(store.jobs.get(`${run}.${BASELINE}`)?.report ?? '[]'),
  );
}

/** A run that has ended in this repository is read again, not repeated, and an unfinished one resumes. */
async function trial(
  repo: Repository,
  workflow: Workflow,
  words: string[],
  { flags, runners, signal }: Method,
  remarksOf: (store: Store, run: string) => Remark[],
): Promise<Trial> {
  const store = Store.open(repo.commonDir);
  try {
    const engine = new Engine({ repo, store }, [workflow]);
    const key = `eval:${JSON.stringify([workflow.name, words])}`;
    let id = store.notes.get<string>(key);
    if (!id) {
      const request = { cwd: repo.root, words, paths: [], flags: { ...flags, path: repo.root, yes: true, full: true } };
      const first = engine.start(workflow, request, { home: repo.root, session: null, warn: () => undefined });
      if (first.step === 'done' && first.run === null) throw new MusterError(first.summary);
      id = first.run as string;
      store.notes.set(key, id);
    }
    await drive(engine, id, { ...runners, signal, announce: () => undefined }).catch((error) => {
      // A rate limit or a lost login says nothing about this case.
      throw error instanceof MusterError ? new Interruption(error.message) : error;
    });
    signal.throwIfAborted();
    const { startedAt, endedAt } = engine.run(id);
    const jobs = store.jobs.ofRun(id);
    const unread = store.reviews.ofRun(id).some(({ result }) => result.unexamined.length > 0);
    return {
      remarks: remarksOf(store, id),
      complete: !unread && jobs.every(({ state }) => state === 'done'),
      jobs: jobs.length,
      usage: usageOf(store, id),
      seconds: Math.round(((endedAt ?? startedAt) - startedAt) / 1000),
    };
  } finally {
    store.close();
  }
}
