import { Flow, type Needs, Suspension } from '../engine/flow.ts';
import { withLease } from '../engine/lease.ts';
import { INPUT, type Workspace } from '../engine/workflow.ts';
import { Repository } from '../git/repository.ts';
import { WORKFLOWS } from '../workflows/catalog.ts';
import type { GoalInput } from '../workflows/goal/goal.ts';

/**
 * The keys of the questions that allow no more than a client can start by itself: whether to go on, what to try next,
 * and an interview. Any other question, such as one added later, is the user's alone.
 */
const STEERS = /^(?:go-on|others|review|resolve|fix|question-\d+|(?:goal-)?stuck-\d+|open-\d+-failed)$/;
const APPROVES_GOAL = /^approval-\d+$/;
const DECLINES = /^(?:no|cancel)$/i;

/** Whether a client that cannot ask the user may give this answer to the run's open question. */
export function mayAnswerUnasked(workspace: Workspace, run: string, answer: string): boolean {
  const question = openQuestion(workspace, run);
  if (!question) return false;
  const words = answer.trim().toLowerCase();
  if (DECLINES.test(words) && question.options.includes(words)) return true;
  const key = question.key.slice(question.key.lastIndexOf('.') + 1);
  return STEERS.test(key) || (APPROVES_GOAL.test(key) && deliversNothing(workspace, run));
}

/** A goal's plan is the last thing that the user is asked about before its delivery. */
function deliversNothing({ store }: Workspace, run: string): boolean {
  const input = store.runs.effect<Partial<GoalInput>>(run, INPUT)?.value;
  return input?.config?.delivery.goal.on_completion_instructions.trim() === '';
}

/** From a replay, since a step has only the question's words, and an agent may have written some of those. */
function openQuestion({ store }: Workspace, id: string): Needs['questions'][number] | undefined {
  return withLease(store, id, () => {
    const run = store.runs.get(id);
    if (run?.status !== 'running') return undefined;
    const needs: Needs = { jobs: [], questions: [], commands: [] };
    const flow = new Flow({ store, repo: Repository.open(run.worktree) }, run, needs);
    try {
      WORKFLOWS.find(({ name }) => name === run.workflow)?.run(flow, store.runs.effect(id, INPUT)?.value);
    } catch (error) {
      if (!(error instanceof Suspension)) throw error;
    }
    return needs.questions[0];
  });
}
