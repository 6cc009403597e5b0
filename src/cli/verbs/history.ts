import { clip } from '../../text/clip.ts';
import { localTime } from '../../text/local-time.ts';
import { printable } from '../../text/printable.ts';
import type { Verb } from '../call.ts';
import { noRunsAdvice } from '../no-runs.ts';

const DEFAULT_LIMIT = 20;

export const history: Verb = {
  name: 'history',
  description: "list this repository's runs, newest first",
  flags: [{ usage: '--limit <number>', help: `how many to list (${DEFAULT_LIMIT})` }],
  run(call) {
    const runs = (call.storeIfUsed()?.runs.recent(call.number('limit') ?? DEFAULT_LIMIT) ?? []).map((run) => ({
      run: run.id,
      workflow: run.workflow,
      branch: run.branch,
      status: run.status,
      verdict: run.outcome?.verdict ?? null,
      report: run.outcome?.report ?? null,
      startedAt: new Date(run.startedAt).toISOString(),
    }));
    const lines = runs.map(({ run, workflow, branch, status, verdict, startedAt }) => {
      const state = verdict ?? (status === 'running' ? 'unfinished' : status);
      return clip(
        `${run.padEnd(5)} ${localTime(startedAt)}  ${workflow.padEnd(11)} ${state.padEnd(22)} ${printable(branch)}`,
        80,
      );
    });
    return call.print(runs, () => lines.join('\n') || `No runs yet. ${noRunsAdvice(call.repo)}`);
  },
};
