// A small repository with a plan file, and scripted agents for a goal in it.
import { planFile } from '../../src/workflows/plan/plan-file.ts';
import { planning, planReport } from './planning.ts';
import { makeRepo } from './repo.ts';
import { filesIn } from './script.ts';

/** Fails while a file in src/ says BROKEN. */
export const GATE = '[gates]\ntest = "! grep -rq BROKEN src"\n';
export const GOAL_REVIEW =
  '[review.goal]\nreview_instructions = "Check that the parts fit."\nhow_to_address_review_feedback = "Keep the fix small."\n';

export const fileOf = (task) => `src/part-${task}.js`;

/** On main, with plan.md. Each step is `{ after, files }`, and by default step n changes `fileOf(n)` alone. */
export function goalRepo(steps = [{}], config = GATE) {
  const full = steps.map((step, at) => ({
    title: `Write part ${at + 1}`,
    details: 'As the title says.',
    files: [fileOf(at + 1)],
    after: [],
    ...step,
  }));
  const files = full.flatMap((step) => step.files);
  const plan = { title: 'Write the parts', goal: 'Each part is there.', steps: full, files };
  const lists = { constraints: [], decisions: [], criteria: ['Each part exports its number.'] };
  return makeRepo({
    'README.md': 'Parts.\n',
    'src/index.js': 'export const parts = [];\n',
    '.muster/config.toml': config,
    'plan.md': planFile({ ...plan, ...lists }, { gaps: [], isNew: () => true }),
  });
}

/** An engineer's reply that changes its task's own file in every round. */
export function work(task, round, more = {}) {
  const content = `export const part = ${task};\nexport const round = ${round};\n`;
  return { write: { [fileOf(task)]: content, ...more }, summary: `Wrote part ${task}.` };
}

/** A judge's reply about one criterion, with a line of `work` as its evidence. */
export function approval(job) {
  const path = filesIn(job.text).find((file) => file.startsWith('src/part-'));
  const evidence = { path, line: 1, quote: `export const part = ${/\d+/.exec(path)[0]};` };
  return { criteria: [{ criterion: 1, rating: 'met', why: 'It is exported.', evidence }] };
}

export function rejection(why = 'The part is not finished.') {
  return { criteria: [{ criterion: 1, rating: 'unmet', why }] };
}

/** A planner's report of one task for each of these numbers. */
export function tasksReport(...tasks) {
  return planReport(tasks.map((task) => ({ newFiles: [fileOf(task)], criteria: [`Part ${task} is exported.`] })));
}

/**
 * Every agent of a goal. `engineer` and `judge` get (task number, round, job), `goalJudge` gets (round, job), and
 * `planner` the job. One that returns nothing does the usual: good work, or an approval.
 */
export function goalAgent({ engineer, judge, goalJudge, planner } = {}) {
  return (job) => {
    const [, task, role, round] = /^task-(\d+)\.(engineer|review)-(\d+)/.exec(job.name) ?? [];
    if (role === 'engineer') return engineer?.(+task, +round, job) ?? work(+task, +round);
    if (role === 'review') return judge?.(+task, +round, job) ?? approval(job);
    const whole = /^goal-review-(\d+)\./.exec(job.name);
    if (whole) return goalJudge?.(+whole[1], job) ?? approval(job);
    return /planner(-\d+)?$/.test(job.name) ? (planner?.(job) ?? tasksReport(1)) : planning()(job);
  };
}

const SHARED_TEST = 'test/parts.test.js';

/** Tasks 1 and 2 run at once and create the same test file, task 3 is rejected once, and the goal review adds task 5. */
export function eventfulGoal(config = '') {
  const repo = goalRepo([{}, {}, { after: [1] }, { after: [2, 3] }], `${GATE}${GOAL_REVIEW}${config}`);
  const agent = goalAgent({
    engineer(task, round) {
      if (task > 2) return undefined;
      if (round === 1) return work(task, round, { [SHARED_TEST]: `// Part ${task}.\n` });
      return { write: { [SHARED_TEST]: '// Part 1.\n// Part 2.\n' }, summary: 'Kept both sides.' };
    },
    judge: (task, round) => (task === 3 && round === 1 ? rejection() : undefined),
    goalJudge: (round) => (round === 1 ? rejection('Part 5 is missing.') : undefined),
    planner: () => tasksReport(5),
  });
  return { repo, agent };
}
