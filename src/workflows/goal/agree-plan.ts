import type { Config } from '../../config/schema.ts';
import { quoted, type Section } from '../../context/brief.ts';
import type { Flow } from '../../engine/flow.ts';
import { pathsBetween, workingTree } from '../../git/snapshot.ts';
import { scopeMatcher } from '../../tasks/scope.ts';
import { count, listSome } from '../../text/count.ts';
import { explore } from '../plan/explore.ts';
import type { WorkRequest } from '../plan/read-request.ts';
import { renderPlan } from '../plan/work-plan.ts';
import { taskPlanner } from './task-planner.ts';
import { type GoalPlan, tasksOf } from './tasks-of.ts';

const MOST_REVISIONS = 2;
const YES = /^\W*(approved?|yes|y|ok|okay|go( ahead| on)?|looks good|lgtm)(\W+(please|it|thanks))*\W*$/i;
const NO = /^\W*(cancel|no|n|stop|quit|abort)(\W+(please|it|thanks))*\W*$/i;

/** A plan that the user has approved. */
export function agreePlan(flow: Flow, config: Config, work: WorkRequest): { plan: GoalPlan } | { failure: string } {
  const design = (name: string, more: Section[]): { plan: GoalPlan } | { failure: string } => {
    const explored = explore(flow, config, work.text);
    if ('failure' in explored) return explored;
    const ground = { config, text: work.text, document: work.document, ...explored };
    const [result] = flow.jobs('design', [taskPlanner(flow, ground, name, more)]);
    return result?.report ? { plan: result.report } : { failure: `The planner failed (${result?.failure}).` };
  };
  let designed = work.plan ? { plan: work.plan } : design('planner', []);
  const wishes: string[] = [];
  while ('plan' in designed) {
    const { plan } = designed;
    const key = `approval-${wishes.length + 1}`;
    const shown = flow.once(`${key}-text`, () => describe(flow, plan));
    const answer =
      wishes.length < MOST_REVISIONS
        ? flow.askOpenly(key, `${shown}\nApprove this plan, cancel, or say what to change?`, ['approve', 'cancel'])
        : flow.ask(key, `${shown}\nApprove this plan, or cancel? It cannot be revised again.`, ['approve', 'cancel']);
    if (YES.test(answer)) return designed;
    if (NO.test(answer)) return { failure: 'You did not approve the plan.' };
    wishes.push(answer);
    designed = design(`planner-${wishes.length + 1}`, [
      ['The plan so far', quoted('Revise this plan, and keep what the user does not object to.', renderPlan(plan))],
      ['What the user wants changed', quoted('Where these disagree, the last one counts.', wishes.join('\n\n'))],
    ]);
  }
  return designed;
}

function describe({ repo }: Flow, plan: GoalPlan): string {
  const tasks = tasksOf(plan).flatMap(({ id, title, scope, dependencies }, at) => [
    `  ${id}: ${title} (${listSome(scope, 12)})${dependencies.length > 0 ? `, after ${dependencies.join(', ')}` : ''}`,
    ...(plan.steps[at]?.criteria ?? []).map((criterion) => `    - ${criterion}`),
  ]);
  const unseen = pathsBetween(repo, 'HEAD', workingTree(repo)).filter(scopeMatcher(plan.files));
  const caution = `The tasks start from your last commit, without your uncommitted changes to ${listSome(unseen)}.`;
  return [
    `"${plan.title}" has ${count(plan.steps.length, 'task')}:`,
    ...tasks,
    ...(unseen.length > 0 ? [caution] : []),
  ].join('\n');
}
