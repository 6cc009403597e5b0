// A small project whose branch really misbehaves, with real tests, and what scripted agents say and write about it.
import { makeRepo } from './repo.ts';
import { findingsIn } from './script.ts';

const total = (start) => `export function total(items) {
  let sum = 0;
  for (let i = ${start}; i < items.length; i++) sum += items[i].price * items[i].count;
  return sum;
}
`;

const discount = (divisor) => `export function discounted(price, percent) {
  if (percent > 100) throw new RangeError('percent');
  return price - (price * percent) / ${divisor};
}
`;

/** A test file that makes these assertions about one export of a module in src. */
export function testOf(module, name, ...assertions) {
  const tests = assertions.map(
    (assertion) => `test(${JSON.stringify(assertion)}, () => {\n  assert.${assertion};\n});\n`,
  );
  return `import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ${name} } from '../src/${module}.js';

${tests.join('\n')}`;
}

export const BROKEN = { 'src/total.js': total(1), 'src/discount.js': discount(10) };
export const MENDED = { 'src/total.js': total(0), 'src/discount.js': discount(100) };

/** Its tests pass, since none covers the two defects. With `committed: false` the defects are uncommitted work. */
export function brokenShop({ committed = true, files = {} } = {}) {
  const repo = makeRepo({
    'package.json': `${JSON.stringify({ name: 'shop', type: 'module', scripts: { test: 'node --test' } }, null, 2)}\n`,
    'src/total.js': 'export function total() {\n  return 0;\n}\n',
    'src/discount.js': 'export function discounted(price) {\n  return price;\n}\n',
    'test/total.test.js': testOf('total', 'total', 'equal(total([]), 0)'),
    'test/discount.test.js': testOf('discount', 'discounted', 'equal(discounted(50, 0), 50)'),
    ...files,
  }).branch('feature/prices');
  return committed ? repo.commit(BROKEN, 'Add totals and discounts') : repo.write(BROKEN);
}

export const FIRST_ITEM = {
  path: 'src/total.js',
  line: 3,
  quote: 'for (let i = 1; i < items.length; i++)',
  severity: 'high',
  confidence: 90,
  title: 'The total skips the first item',
  why: 'The loop starts at index 1, so a basket with one item costs nothing.',
  fix: 'Start at 0.',
};

export const TENFOLD_DISCOUNT = {
  path: 'src/discount.js',
  line: 3,
  quote: 'return price - (price * percent) / 10;',
  severity: 'critical',
  confidence: 95,
  title: 'A discount is ten times too large',
  why: 'A percentage is divided by 10, so 20 percent off 50 gives -50 and the shop pays the customer.',
  fix: 'Divide by 100.',
};

/** Not a defect: the line above it refuses such a percentage. */
export const FALSE_ALARM = {
  path: 'src/discount.js',
  line: 1,
  quote: 'export function discounted(price, percent) {',
  severity: 'high',
  confidence: 85,
  title: 'Nothing rejects a percent argument above one hundred',
  why: 'Callers may pass 150, which is accepted without validation.',
  fix: 'Throw a RangeError.',
};

/** By a finding's title: what a good resolver writes and decides. */
export const FIXES = {
  [FIRST_ITEM.title]: {
    write: {
      'src/total.js': MENDED['src/total.js'],
      'test/first-item.test.js': testOf('total', 'total', 'equal(total([{ price: 5, count: 2 }]), 10)'),
    },
    decision: 'careful-fix',
    reason: 'The loop now starts at the first item.',
    tests: ['test/first-item.test.js'],
  },
  [TENFOLD_DISCOUNT.title]: {
    write: {
      'src/discount.js': MENDED['src/discount.js'],
      'test/percent.test.js': testOf('discount', 'discounted', 'equal(discounted(50, 20), 40)'),
    },
    decision: 'careful-fix',
    reason: 'The percentage is now divided by 100.',
    tests: ['test/percent.test.js'],
  },
  [FALSE_ALARM.title]: {
    decision: 'false-positive',
    reason: 'The first line of the function throws for a percentage above 100.',
    evidence: { path: 'src/discount.js', line: 2, quote: "if (percent > 100) throw new RangeError('percent');" },
  },
};

/** The findings of a resolver's or verifier's brief, each with the key of `byTitle` that its section names. */
function titled(brief, byTitle) {
  return findingsIn(brief).map((finding) => {
    const [section] = brief.split(`### ${finding}\n`)[1].split(/^##+ /m);
    return { finding, title: Object.keys(byTitle).find((title) => section.includes(title)) };
  });
}

/** A resolver's reply, with the files that it writes. */
export function resolverReply(job, fixes = FIXES) {
  const entries = titled(job.text, fixes).map(({ finding, title }) => ({ finding, ...fixes[title] }));
  return {
    write: Object.assign({}, ...entries.map(({ write }) => write)),
    subject: `Correct ${job.files?.[0] ?? 'the prices'}`,
    decisions: entries.map(({ write: _, ...decision }) => decision),
  };
}

/** A verifier's reply. It cites a line that both the broken and the mended shop have. */
export function verifierReply(job, confirmed = true) {
  const evidence = { path: 'package.json', line: 2, quote: '"name": "shop"' };
  const reason = confirmed ? 'The failing input now gives the right result.' : 'The failing input still goes wrong.';
  return { checks: findingsIn(job.text).map((finding) => ({ finding, confirmed, reason, evidence })) };
}

/** Every agent of a review and a resolve. Reviewers report those of `findings` whose quote their brief adds. */
export function shopAgent({ findings = [FIRST_ITEM, TENFOLD_DISCOUNT], fixes = FIXES } = {}) {
  return (job) => {
    if (/(^|\.)resolver-/.test(job.name)) return resolverReply(job, fixes);
    if (/(^|\.)verifier-/.test(job.name)) return verifierReply(job);
    if (/(^|\.)simplifier$/.test(job.name)) return { summary: 'Nothing needed simplifying.' };
    if (/(^|\.)(lead$|answer-|skeptic-|defend-)/.test(job.name)) return undefined;
    const added = job.text.split('\n').filter((line) => /^[\s\d]*\+/.test(line));
    return { findings: findings.filter(({ quote }) => added.some((line) => line.includes(quote))) };
  };
}
