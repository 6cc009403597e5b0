import { modelFor } from '../../config/models.ts';
import { bullets } from '../../context/brief.ts';
import type { Flow } from '../../engine/flow.ts';
import { clip } from '../../text/clip.ts';
import { listSome } from '../../text/count.ts';
import { oneLine } from '../../text/printable.ts';
import { pin } from '../editing/pinned-code.ts';
import { coderFor } from '../implement/coder.ts';
import type { CoderReport } from '../implement/coder-report.ts';
import type { TaskWork } from './goal.ts';

const MOST_WIDENINGS = 2;

const SELF_REVIEW = [
  '## Before you report',
  "Review your own work: read its diff as a stranger would, hold it to each of your task's criteria, run the checks, and mend what you find. Your report is the signal for a fresh reviewer, and only what that reviewer approves is merged.",
].join('\n\n');

/** One round of an agent's work in the task's worktree. Gives why it cannot go to review, if it cannot. */
export function askEngineer(flow: Flow, work: TaskWork): { report: CoderReport } | { fault: string } {
  const { goal, task } = work;
  for (let widenings = 0; ; widenings++) {
    const name = `engineer-${task.round}${widenings > 0 ? `-${widenings + 1}` : ''}`;
    const { report, failure } = runEngineer(flow, work, name) ?? {};
    if (!report) return { fault: `The engineer gave no report (${failure}).` };
    const { needs, summary } = report;
    if (needs.length === 0) return { report };
    const refused = { fault: `${listSome(needs)} was asked for and not granted. The work must be done without.` };
    if (widenings === MOST_WIDENINGS) return refused;
    task.state = 'escalated';
    goal.schedule.leave(task, name);
    const question = `May the engineer of ${task.id} also edit ${needs.join(', ')}? It says: ${clip(oneLine(summary), 400)}`;
    if (goal.schedule.ask(task, `scope-${name}`, question, ['yes', 'no'], 'ask') === 'no') return refused;
    task.scope = [...task.scope, ...needs];
  }
}

function runEngineer(flow: Flow, work: TaskWork, name: string): { report?: CoderReport; failure?: string } | undefined {
  const { goal, task, plan, baseline, guidance } = work;
  const { config, schedule } = goal;
  task.state = 'working';
  schedule.enter(task, name);
  schedule.gather(task, name);
  task.waitsFor = 'its engineer';
  const own = `${task.details}\n\nThe task's criteria:\n${bullets(task.criteria)}`;
  const spec = coderFor(flow, {
    name,
    model: modelFor(config, 'edit'),
    config,
    baseline,
    before: flow.once(`before-${name}`, () => pin(flow.repo)),
    request: goal.request.text,
    plan: { ...plan, steps: plan.steps.map((step, at) => (at === work.step ? { ...step, details: own } : step)) },
    steps: [work.step],
    scope: [...new Set([...task.scope, ...work.files])],
    handoffs: task.dependencies.flatMap((id) => goal.endings.get(id)?.handoff ?? []),
    errors: task.feedback ? [task.feedback] : [],
    guidance,
  });
  return flow.jobs('engineer', [{ ...spec, brief: (job) => `${spec.brief(job).trimEnd()}\n\n${SELF_REVIEW}\n` }])[0];
}
