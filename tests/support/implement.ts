// Scripted agents for an implementation in the broken shop, whose total skips the first item.
import { ASPECTS } from '../../src/workflows/editing/scrutiny-report.ts';
import { planFile } from '../../src/workflows/plan/plan-file.ts';
import { BROKEN, brokenShop, MENDED, testOf } from './broken-shop.ts';
import { councilReply } from './council.ts';

export const CRITERION = 'A basket of two items at 5 costs 10.';
const test = testOf('total', 'total', 'equal(total([{ price: 5, count: 2 }]), 10)');

function planText(steps, issue) {
  const plan = {
    title: 'Count the first item',
    goal: 'The total covers the whole basket.',
    steps: steps.map((step) => ({ details: 'As the title says.', after: [], ...step })),
    files: steps.flatMap(({ files }) => files),
    constraints: [],
    decisions: ['Totals are summed in one loop, because baskets are small.'],
    criteria: [CRITERION],
  };
  return planFile(plan, { issue, gaps: [], isNew: () => false });
}

/** On main, with the plan in plan.md. */
export function shopWithPlan(steps = [{ title: 'Count every item', files: ['src/total.js'] }], issue?) {
  const files = { '.muster/config.toml': '[gates]\ntest = "node --test"\n', 'plan.md': planText(steps, issue) };
  const repo = brokenShop({ files });
  repo.git('branch', '-M', 'main');
  return repo;
}

export const GOOD_CODE = {
  write: { 'src/total.js': MENDED['src/total.js'], 'test/first-item.test.js': test },
  summary: 'The loop starts at the first item.',
  tests: ['test/first-item.test.js'],
};

/** An edit of its own for each job, after which the new test still fails. */
export function badCode(job) {
  return { ...GOOD_CODE, write: { ...GOOD_CODE.write, 'src/total.js': `${BROKEN['src/total.js']}// ${job.id}\n` } };
}

export const MET = {
  criteria: [
    {
      criterion: 1,
      rating: 'met',
      why: 'The loop starts at 0.',
      evidence: { path: 'src/total.js', line: 3, quote: 'for (let i = 0; i < items.length; i++)' },
    },
  ],
};

/** Every agent after the plan. Each of `roles` takes the job, and its number where it has one. */
export function implementAgent(roles = {}) {
  const aspects = Object.fromEntries(ASPECTS.map((aspect) => [aspect, { rating: 'good', note: 'Read it.' }]));
  const all = {
    coder: () => GOOD_CODE,
    simplifier: () => ({ summary: 'Nothing needed simplifying.' }),
    scrutinizer: () => ({ summary: 'Nothing needed fixing.', aspects, problems: [] }),
    aligner: () => MET,
    ...roles,
  };
  return (job) => {
    const [, role, number] = /([a-z]+)(?:-(\d+))?$/.exec(job.name);
    return councilReply(job) ?? all[role]?.(job, Number(number));
  };
}
