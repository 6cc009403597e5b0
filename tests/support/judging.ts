// A workflow of one step, so that judging and delivery are tested without a whole goal.
import { configSchema } from '../../src/config/schema.ts';
import { WORKFLOWS } from '../../src/workflows/catalog.ts';
import { deliverGoal } from '../../src/workflows/goal/judge/deliver.ts';
import { judgeChange } from '../../src/workflows/goal/judge/judge-change.ts';
import { driveToEnd } from './drive.ts';
import { makeRepo } from './repo.ts';

export const LINE = 'export const refund = (paid, amount) => paid - amount;';

export function refundTask(files = {}) {
  return makeRepo({ 'README.md': 'A shop.\n', ...files })
    .branch('task')
    .commit({ 'refund.js': `${LINE}\n` });
}

async function driveStep(repo, step, agent) {
  let value = null;
  WORKFLOWS.push({
    name: 'step',
    flags: [],
    prepare: () => ({ lane: 'step', branch: 'task', input: {}, resumes: () => false }),
    run(flow) {
      value = step(flow);
      return { verdict: null, summary: 'Ended.', report: null, ok: true };
    },
  });
  try {
    return { ...(await driveToEnd(repo, 'step', agent)), value };
  } finally {
    WORKFLOWS.pop();
  }
}

export async function judged(repo, dev, agent?, settings = {}) {
  const config = configSchema.parse({ review: { dev }, ...settings });
  const [base, head] = repo.git('rev-parse', 'main', 'HEAD').split('\n');
  const subject = { config, title: 'Refunds', description: '', criteria: ['A refund lowers the sum.'], base, head };
  const { value, jobs } = await driveStep(repo, (flow) => judgeChange(flow, config.review.dev, subject), agent);
  return { ...value, jobs };
}

export function delivered(repo, on_completion_instructions, actions) {
  const config = configSchema.parse({ delivery: { goal: { on_completion_instructions } } });
  const delivery = { config, branch: 'task', base: 'main', title: 'Refunds', summary: 'Adds refunds.', issue: 7 };
  return driveStep(
    repo,
    (flow) => deliverGoal(flow, delivery),
    () => ({ actions }),
  );
}
