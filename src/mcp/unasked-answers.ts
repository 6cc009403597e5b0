import type { Engine } from '../engine/engine.ts';
import { INPUT } from '../engine/workflow.ts';
import type { GoalInput } from '../workflows/goal/goal.ts';

/**
 * The keys of the questions that allow no more than a client can start by itself: whether to go on, what to try next,
 * and an interview. Any other question, such as one added later, is the user's alone.
 */
const STEERS = /^(?:go-on|others|review|resolve|fix|question-\d+|(?:goal-)?stuck-\d+|open-\d+-failed)$/;
const APPROVES_GOAL = /^approval-\d+$/;
const DECLINES = /^(?:no|cancel)$/i;

/** Whether a client that cannot ask the user may give this answer to the run's open question. */
export function mayAnswerUnasked(engine: Engine, run: string, answer: string): boolean {
  // By its key, since an agent may have written some of its words.
  const [question] = engine.questions(run);
  if (!question) return false;
  const words = answer.trim().toLowerCase();
  if (DECLINES.test(words) && question.options.includes(words)) return true;
  const key = question.key.slice(question.key.lastIndexOf('.') + 1);
  return STEERS.test(key) || (APPROVES_GOAL.test(key) && deliversNothing(engine, run));
}

/** A goal's plan is the last thing that the user is asked about before its delivery. */
function deliversNothing({ store }: Engine, run: string): boolean {
  const input = store.runs.effect<Partial<GoalInput>>(run, INPUT)?.value;
  return input?.config?.delivery.goal.on_completion_instructions.trim() === '';
}
