import type { Flow } from '../../engine/flow.ts';
import { count } from '../../text/count.ts';
import { maskSecrets } from '../../text/secrets.ts';
import { renderPlan } from '../plan/work-plan.ts';
import { escalateGoal } from './escalate.ts';
import { openGoalWorktree } from './git/open-worktree.ts';
import { removeGoalWorktree } from './git/remove-worktree.ts';
import type { Goal } from './goal.ts';
import { inWorktree } from './in-worktree.ts';
import { judgeChange } from './judge/judge-change.ts';
import { unjudged } from './judge/subject.ts';
import { planCorrections } from './plan-corrections.ts';
import { runPlan } from './run-plan.ts';

interface Reviewed {
  passed: boolean;
  /** For the summary. */
  line: string;
}

/** Judges the whole branch, and has it corrected, until it passes or the user stops. */
export function reviewGoal(goal: Goal): Reviewed {
  const { flow, notes } = goal;
  const roots = new Set<string>();
  const reviewed = reviewLoop(goal, roots);
  const kept = flow.exec('tidy', "Remove the goal review's worktrees", () =>
    [...roots]
      .map((root) => removeGoalWorktree(flow.repo, goal, root))
      .flatMap((each) => (each.removed ? [] : each.why)),
  );
  notes.push(...kept);
  return reviewed;
}

function reviewLoop(goal: Goal, roots: Set<string>): Reviewed {
  const { flow, config, board, plan, base } = goal;
  const settings = config.review.goal;
  const setup = { command: config.goal.setup.trim(), timeoutSeconds: config.gates.timeout_seconds };
  const what = `Check out ${goal.branch} for the goal review${setup.command && `, and run ${maskSecrets(setup.command)}`}`;
  let limit = settings.max_rounds;
  let guidance: string | undefined;
  for (let round = 1; ; round++) {
    board.phase = 'goal-review';
    board.reviewRound = round;
    const name = `goal-review-${round}`;
    const { root, head, setupFailure } = flow.exec(`${name}-open`, what, () =>
      openGoalWorktree(flow.repo, goal, setup),
    );
    roots.add(root);
    // What needs the worktree is stored whole, since the last replay comes after it has gone.
    const there = (part: string): Flow => inWorktree(flow, part, root, head);
    const judgement = flow.once(name, () => {
      if (setupFailure) return unjudged(setupFailure);
      const subject = { config, title: plan.title, description: renderPlan(plan), criteria: plan.criteria, base, head };
      return judgeChange(there(name), settings, { ...subject, earlierFeedback: board.feedback ?? undefined });
    });
    goal.reviews.push(judgement.feedback);
    board.feedback = judgement.approved ? null : judgement.feedback;
    if (judgement.approved) return { passed: true, line: `The goal review approved it in round ${round}.` };

    if (round === limit) {
      const choice = escalateGoal(goal);
      if (choice.to !== 'retry') {
        return { passed: false, line: `The goal review did not approve it in ${count(round, 'round')}.` };
      }
      limit += settings.max_rounds;
      guidance = choice.guidance ?? guidance;
    }
    // A review that failed has found nothing to correct.
    if (judgement.unjudged) continue;
    const correcting = `correction-${round}`;
    const corrections = flow.once(correcting, () => planCorrections(there(correcting), goal, head, guidance));
    if (!runPlan(goal, corrections)) {
      return { passed: false, line: 'The goal review asked for corrections, and not all of them merged.' };
    }
  }
}
