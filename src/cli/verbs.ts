import { WORKFLOWS } from '../workflows/catalog.ts';
import type { Verb } from './call.ts';
import { ambient } from './verbs/ambient.ts';
import { CHECKPOINT_VERBS } from './verbs/checkpoint.ts';
import { dashboard } from './verbs/dashboard.ts';
import { debt } from './verbs/debt.ts';
import { doctor } from './verbs/doctor.ts';
import { evalVerb } from './verbs/eval.ts';
import { events } from './verbs/events.ts';
import { FINDINGS_VERBS } from './verbs/findings.ts';
import { findingsMerge } from './verbs/findings-merge.ts';
import { gates } from './verbs/gates.ts';
import { gc } from './verbs/gc.ts';
import { GOAL_VERBS } from './verbs/goal.ts';
import { guardCheck } from './verbs/guard-check.ts';
import { history } from './verbs/history.ts';
import { init } from './verbs/init.ts';
import { KNOWLEDGE_VERBS } from './verbs/knowledge.ts';
import { MATRIX_VERBS } from './verbs/matrix.ts';
import { mcp } from './verbs/mcp.ts';
import { post } from './verbs/post.ts';
import { progress } from './verbs/progress.ts';
import { routeVerb } from './verbs/route.ts';
import { scopeCheck } from './verbs/scope-check.ts';
import { show } from './verbs/show.ts';
import { STATE_VERBS } from './verbs/state.ts';
import { stats } from './verbs/stats.ts';
import { status } from './verbs/status.ts';
import { abandon, answer, exec, next, startVerb, submit } from './verbs/steps.ts';
import { sync } from './verbs/sync.ts';
import { TASK_VERBS } from './verbs/task.ts';
import { terminalVerb } from './verbs/terminal.ts';

/** In the order that help lists them. */
export const VERBS: readonly Verb[] = [
  ...WORKFLOWS.map(terminalVerb),
  ...GOAL_VERBS,
  show,
  history,
  progress,
  status,
  events,
  stats,
  dashboard,
  ...FINDINGS_VERBS,
  findingsMerge,
  post,
  gates,
  debt,
  ...KNOWLEDGE_VERBS,
  ...TASK_VERBS,
  ...CHECKPOINT_VERBS,
  guardCheck,
  ambient,
  routeVerb,
  init,
  scopeCheck,
  doctor,
  sync,
  gc,
  mcp,
  evalVerb,
  ...STATE_VERBS,
  ...MATRIX_VERBS,
  ...WORKFLOWS.map(startVerb),
  next,
  submit,
  exec,
  answer,
  abandon,
];

/** Words that only hold other verbs. */
export const GROUPS: Record<string, string> = {
  start: 'start or resume a run that another program will drive',
  task: 'hold an agent to a scope and its gates',
  'task scope': "change the open task's scope",
  checkpoint: 'save and restore the working files',
  knowledge: "the project's pitfalls and decisions",
  state: 'carry what was reviewed from one CI run to the next',
  matrix: 'spread a review over several machines',
  guard: 'try the guard on commands',
};
