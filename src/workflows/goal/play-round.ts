import type { Flow } from '../../engine/flow.ts';
import { askEngineer } from './ask-engineer.ts';
import { checkTask, UNCHANGED } from './check-task.ts';
import { recordApproval } from './git/approvals.ts';
import type { TaskChange } from './git/task-change.ts';
import type { TaskWork } from './goal.ts';
import { inWorktree } from './in-worktree.ts';
import { judgeChange } from './judge/judge-change.ts';
import type { Judgement } from './judge/subject.ts';
import { personsTurn } from './watch/persons-turn.ts';

export interface Round extends Judgement {
  change?: TaskChange;
  allowed?: string[];
  handoff?: string;
  note?: string;
}

/** The engineer, the checks and a fresh review. Without `needsEngineer`, the work is judged again as it stands. */
export function playRound(work: TaskWork, needsEngineer: boolean): Round {
  const { goal, task, place } = work;
  const flow = inWorktree(goal.flow, task.id, place.root, place.branch);
  let handoff: string | undefined;
  if (needsEngineer && task.engineer === 'person') {
    goal.schedule.leave(task, `person-${task.round}`);
    task.state = 'working';
    task.waitsFor = `you: work in ${place.root}, then run /muster:done`;
    personsTurn(flow, task, task.round);
  } else if (needsEngineer) {
    const turn = askEngineer(flow, work);
    if ('fault' in turn) return { approved: false, feedback: stillOpen(turn.fault, task.feedback) };
    handoff = [`${task.title}: ${turn.report.summary}`, turn.report.handoff].filter(Boolean).join('\n');
  }
  const { errors, ...checked } = checkTask(flow, work);
  const { change } = checked;
  if (change && errors.length === 0) return { ...checked, handoff, ...review(flow, work, change) };
  const feedback = errors[0] === UNCHANGED ? stillOpen(UNCHANGED, task.feedback) : errors.join('\n\n');
  return { ...checked, approved: false, feedback };
}

function review(flow: Flow, { goal, task }: TaskWork, change: TaskChange): Judgement {
  const { config, plan } = goal;
  const { id, title, details, criteria, round, feedback } = task;
  task.state = 'reviewing';
  goal.schedule.gather(task, `review-${round}`);
  task.waitsFor = 'its review';
  const judgement = judgeChange(flow.within(`review-${round}`), config.review.dev, {
    config,
    title,
    description: `${details}\n\nThis is one task of a larger goal, whose other parts are not under review: ${plan.goal}`,
    criteria,
    base: change.base,
    head: change.head,
    earlierFeedback: feedback ?? undefined,
  });
  if (judgement.approved) recordApproval(flow.store, goal, { task: id, review: `${id}.review-${round}`, change });
  return judgement;
}

/** A round that came to nothing leaves the feedback before it to be answered. */
function stillOpen(fault: string, earlier: string | null): string {
  return earlier?.startsWith(fault) ? earlier : [fault, earlier].filter(Boolean).join('\n\n');
}
