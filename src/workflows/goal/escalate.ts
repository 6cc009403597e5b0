import { clip } from '../../text/clip.ts';
import { count } from '../../text/count.ts';
import { oneLine } from '../../text/printable.ts';
import type { BoardTask } from './board.ts';
import type { Goal } from './goal.ts';

const GIVING_UP = /^\W*(drop|stop|no|quit|cancel|abort|give up)(\W+(please|it|this|the|task|here|now|thanks))*\W*$/i;
const TAKING_OVER = /^\W*((I('ll| will)?|let me) )?take[ -]?(it |this )?over\W*$/i;
const LONGEST_REASON = 400;

type Choice = { to: 'give-up' | 'take-over' } | { to: 'retry'; guidance?: string };

/** Giving up comes first in both questions, so that --yes neither merges nor loops. */
export function escalateTask({ flow, schedule, board }: Goal, task: BoardTask): Choice {
  const { id, title, round, feedback } = task;
  task.state = 'escalated';
  schedule.leave(task, `escalated-${round}`);
  flow.atomically(`${id}.raised-${round}`, () =>
    flow.store.events.log('run.escalated', { to: 'user', task: id }, board.run),
  );
  const dependents: string[] = [];
  for (const other of board.tasks) {
    if (other.dependencies.some((on) => on === id || dependents.includes(on))) dependents.push(other.id);
  }
  const along = dependents.length > 0 ? ` (and with it ${dependents.join(', ')})` : '';
  const question = `${id}, "${title}", is not merged after ${count(round, 'round')}. ${reason(feedback)}\nDrop it${along}, retry, take it over, or say what the engineer should try?`;
  return choiceOf(schedule.ask(task, `stuck-${round}`, question, ['drop', 'retry', 'take-over'], 'askOpenly'));
}

export function escalateGoal({ flow, board }: Goal): Choice {
  const { reviewRound, feedback, branch } = board;
  const question = `The goal review has not approved ${branch} after ${count(reviewRound, 'round')}. ${reason(feedback)}\nStop and leave the branch unapproved, retry, or say what the corrective tasks should do?`;
  return choiceOf(flow.askOpenly(`goal-stuck-${reviewRound}`, question, ['stop', 'retry']));
}

function reason(feedback: string | null): string {
  return `The last: ${clip(oneLine(feedback ?? ''), LONGEST_REASON)}`;
}

function choiceOf(answer: string): Choice {
  if (GIVING_UP.test(answer)) return { to: 'give-up' };
  if (TAKING_OVER.test(answer)) return { to: 'take-over' };
  return answer === 'retry' ? { to: 'retry' } : { to: 'retry', guidance: answer };
}
