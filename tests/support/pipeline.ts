// A plan for the shop's totals, and every agent that a pipeline starts for it.
import { planFile } from '../../src/workflows/plan/plan-file.ts';
import { BROKEN, FIRST_ITEM, MENDED, shopAgent, testOf } from './broken-shop.ts';
import { makeRepo } from './repo.ts';
import { scrutinyReport } from './scrutiny.ts';

export const CRITERION = 'A basket costs the sum of its items.';
const files = ['src/total.js'];
const PLAN = {
  title: 'Add up baskets',
  goal: 'A basket has a total.',
  steps: [{ title: 'Sum the items', details: 'Multiply each price by its count.', files, after: [] }],
  files,
  constraints: [],
  decisions: [],
  criteria: [CRITERION],
};

export function plannedShop() {
  return makeRepo({
    'package.json': '{\n  "name": "shop",\n  "type": "module"\n}\n',
    '.muster/config.toml': '[gates]\ntest = "node --test"\n\n[review]\nteam = { principal = 1 }\n',
    'src/total.js': 'export function total() {\n  return 0;\n}\n',
    'test/total.test.js': testOf('total', 'total', 'equal(total([]), 0)'),
    'plan.md': planFile(PLAN, { gaps: [], isNew: () => false }),
  });
}

/** Unless `sound`, the coder leaves a defect that only the review finds. */
export function pipelineAgent({ sound = false } = {}) {
  const later = shopAgent({ findings: [FIRST_ITEM] });
  const evidence = { path: 'src/total.js', line: 2, quote: 'let sum = 0;' };
  return (job) => {
    if (/\.coder-/.test(job.name)) {
      return { summary: 'Sums the items.', write: { 'src/total.js': (sound ? MENDED : BROKEN)['src/total.js'] } };
    }
    if (/\.scrutinizer$/.test(job.name)) return scrutinyReport();
    if (/\.aligner-/.test(job.name)) return { criteria: [{ criterion: 1, rating: 'met', why: 'It sums.', evidence }] };
    if (!/\.principal-/.test(job.name)) return later(job);
    return { ...later(job), requirements: [{ id: 'R1', status: 'met', evidence: 'src/total.js sums the items.' }] };
  };
}
