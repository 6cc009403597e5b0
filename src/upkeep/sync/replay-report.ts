import { dirname } from 'node:path';
import { Flow } from '../../engine/flow.ts';
import { INPUT, type Workspace } from '../../engine/workflow.ts';
import { Repository } from '../../git/repository.ts';
import { interceptReports } from '../../report/report-folder.ts';
import { reportPlace } from '../../store/report-place.ts';
import type { Run } from '../../store/runs.ts';
import { WORKFLOWS } from '../../workflows/catalog.ts';

/** Reports elsewhere are files for the user to edit, and no replay knows what became of them. */
const REPLAYED = ['reviews', 'diagnoses', 'audits'];

/**
 * The text of a report that the store never kept, from a replay of its run. Every other effect is stored, so nothing
 * happens again. A rebuilt run has no input, and is never replayed.
 */
export function replayReport({ store }: Workspace, run: Run, report: string): string | undefined {
  const input = store.runs.effect(run.id, INPUT);
  const workflow = WORKFLOWS.find(({ name }) => name === run.workflow);
  if (!input || !workflow || run.status !== 'done' || !REPLAYED.includes(reportPlace(report)?.kind ?? ''))
    return undefined;
  try {
    return store.trial(() => {
      const again = store.runs.effectsReporting(run.id, report);
      for (const key of again) store.runs.forgetEffect(run.id, key);
      const needs = { jobs: [], questions: [], commands: [], again };
      const flow = new Flow({ store, repo: Repository.open(run.worktree) }, run, needs);
      return interceptReports(dirname(report), () => workflow.run(flow, input.value)).get(report);
    });
  } catch {
    // Something that the run read is gone, or its workflow has changed since.
    return undefined;
  }
}
