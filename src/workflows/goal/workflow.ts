import { loadConfig, loadSettledConfig } from '../../config/load.ts';
import type { Flow } from '../../engine/flow.ts';
import { INPUT, type Workflow } from '../../engine/workflow.ts';
import { MusterError } from '../../errors.ts';
import type { Outcome } from '../../store/runs.ts';
import { clip } from '../../text/clip.ts';
import { oneLine } from '../../text/printable.ts';
import { readRequest } from '../plan/read-request.ts';
import { typedText } from '../typed-text.ts';
import { agreePlan } from './agree-plan.ts';
import { type Board, saveBoard } from './board.ts';
import type { GoalInput } from './goal.ts';
import { deliveryWarnings } from './judge/delivery-warnings.ts';
import { pursueGoal } from './pursue-goal.ts';

export const goalWorkflow: Workflow<GoalInput> = {
  name: 'goal',
  description: 'deliver a large goal as reviewed tasks in parallel worktrees',
  words: '[text, #issue or plan file...]',
  flags: [{ usage: '--tmux', help: 'in a terminal, give each engineer and reviewer a tmux pane' }],

  prepare({ repo, store }, typed, warn) {
    const lane = repo.root;
    const words = typedText(typed);
    const run = store.runs.unfinished('goal', lane);
    const earlier = run && store.runs.effect<GoalInput>(run.id, INPUT)?.value;
    if (run && earlier && !typed.flags.fresh) {
      // A goal works apart from this checkout, so it resumes whatever has become of that.
      if (words === '' || words === earlier.words) {
        return { lane, branch: run.branch, input: earlier, resumes: () => true };
      }
      throw new MusterError(
        `The goal ${run.id} is unfinished: resume it with \`muster goal\`, or give it up with \`muster goal abort\`, which keeps its branches.`,
      );
    }
    if (repo.commitOf('HEAD') === null)
      throw new MusterError('A goal starts from a commit, and there is none yet. Make the first one.');
    const request = readRequest(repo, typed);
    const config = loadSettledConfig(repo);
    for (const warning of [...loadConfig(repo.root).warnings, ...deliveryWarnings(config)]) warn(warning);
    return { lane, branch: repo.currentBranch() ?? 'HEAD', input: { words, request, config }, resumes: () => false };
  },

  run(flow, input) {
    const board: Board = {
      run: flow.run.id,
      goal: clip(oneLine(input.request.text), 80),
      branch: null,
      phase: 'planning',
      reviewRound: 0,
      feedback: null,
      tasks: [],
    };
    try {
      const outcome = planAndPursue(flow, input, board);
      board.phase = 'done';
      return outcome;
    } finally {
      const open = flow.store.jobs.ofRun(board.run).filter(({ state }) => state === 'pending' || state === 'running');
      for (const task of board.tasks) {
        task.jobs = open.map(({ id }) => id).filter((id) => id.startsWith(`${board.run}.${task.id}.`));
      }
      saveBoard(flow.store, board);
    }
  },
};

function planAndPursue(flow: Flow, input: GoalInput, board: Board): Outcome {
  const agreed = agreePlan(flow.within('plan'), input.config, input.request);
  if ('plan' in agreed) return pursueGoal(flow, input, agreed.plan, board);
  return { verdict: null, summary: `The goal was not begun. ${agreed.failure}`, report: null, ok: false };
}
