import * as z from 'zod';
import type { Section } from '../../context/brief.ts';
import type { Flow } from '../../engine/flow.ts';
import { sentence } from '../../engine/report-reader.ts';
import type { JobSpec } from '../../engine/workflow.ts';
import { oneLine } from '../../text/printable.ts';
import { checkPlan } from '../plan/check-plan.ts';
import { type Groundwork, planner } from '../plan/design-plan.ts';
import type { GoalPlan } from './tasks-of.ts';

const TASKS = [
  'Each step becomes a task for one engineer, in a worktree of its own. It is reviewed and merged alone, so it must leave',
  'the project working. Tasks run at once unless one is `after` another or they share a file, so keep their files apart',
  'where you can. Add one field to each step, which the example lacks: `criteria`, a list of what a reviewer can check',
  'in that task alone. The `criteria` of the plan are for the whole.',
].join(' ');

const withCriteria = z.object({ criteria: z.array(sentence.transform(oneLine)).min(1) });

/** The planner, asked for steps that can be judged one by one. */
export function taskPlanner(flow: Flow, ground: Groundwork, name: string, more: Section[] = []): JobSpec<GoalPlan> {
  return {
    ...planner(flow, ground, name, [['Steps are tasks', TASKS], ...more]),
    check(raw) {
      const { faults, report } = checkPlan(flow.repo, raw);
      const own = (Array.isArray(raw.steps) ? raw.steps : []).map((step) => withCriteria.safeParse(step).data);
      const missing = own.flatMap((found, at) => (found ? [] : [`steps[${at}].criteria: give at least one sentence`]));
      if (!report || missing.length > 0) return { faults: [...faults, ...missing] };
      return { faults, report: { ...report, steps: report.steps.map((step, at) => ({ ...step, ...own[at] })) } };
    },
  };
}
