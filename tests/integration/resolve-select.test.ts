import { readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { BROKEN, brokenShop, FIRST_ITEM, MENDED, shopAgent, TENFOLD_DISCOUNT } from '../support/broken-shop.ts';
import { muster } from '../support/cli.ts';
import { driveToEnd, musterJson, startRun, withEngine } from '../support/drive.ts';
import { startGitHub } from '../support/github.ts';
import { repoAt, tempDir } from '../support/repo.ts';
import { findingsIn } from '../support/script.ts';

const REVIEW = 'review --quick --team principal:1';
/** With no test script there is no gate to run, which these tests do not need. */
const shop = () => brokenShop({ files: { 'package.json': '{\n  "name": "shop",\n  "type": "module"\n}\n' } });
const stored = (repo, branch = 'feature/prices') => withEngine(repo, ({ store }) => store.findings.onBranch(branch));

/** Resolvers that change nothing, so that one repository serves many selections. */
function blocked(job) {
  const decisions = findingsIn(job.text).map((finding) => ({ finding, decision: 'blocked', reason: 'No access.' }));
  return { decisions };
}

async function taken(repo, command, agent = blocked, answer = undefined) {
  const run = await driveToEnd(repo, command, agent, answer);
  const resolvers = run.jobs.filter(({ name }) => name.includes('resolver'));
  return { ...run, ids: [...new Set(resolvers.flatMap(({ text }) => findingsIn(text)))].sort() };
}

function fileOf(name, content) {
  const file = join(tempDir(), name);
  writeFileSync(file, typeof content === 'string' ? content : JSON.stringify(content));
  return file;
}

describe('choosing from a review', () => {
  it('takes what blocks by default, and anything by id, path or review', async () => {
    const repo = shop();
    expect(startRun(repo, 'resolve')).toMatchObject({
      step: 'done',
      run: null,
      summary: expect.stringContaining('/muster:review'),
    });
    const nit = {
      ...FIRST_ITEM,
      line: 2,
      quote: 'let sum = 0;',
      severity: 'low',
      title: 'Vague name',
      why: 'Call it cents.',
    };
    const review = await driveToEnd(repo, REVIEW, () => ({ findings: [FIRST_ITEM, TENFOLD_DISCOUNT, nit] }));
    expect(review.step.summary).toContain('/muster:resolve');
    repo.commit({ 'src/total.js': `// Totals.\n${BROKEN['src/total.js']}` });

    const plain = await taken(repo, 'resolve');
    expect(plain.ids).toEqual(['f1', 'f3']);
    expect(dirname(plain.step.report)).toBe(dirname(review.step.report));
    expect(plain.jobs.map(({ text }) => text).join()).toMatch(/src\/total\.js"?:4/);
    expect((await taken(repo, 'resolve F2')).ids).toEqual(['f2']);
    const stamp = basename(dirname(review.step.report));
    expect((await taken(repo, `resolve --review ${stamp} -- src/total.js`)).ids).toEqual(['f3']);

    for (const [command, error] of [
      ['resolve f9', 'no finding "f9"'],
      ['resolve everything', 'is no finding'],
      ['resolve --review r9', 'no finished review'],
      ['resolve f1 --all', 'cannot be combined'],
    ]) {
      expect(() => startRun(repo, command)).toThrow(error);
    }
    repo.git('checkout', '-q', 'main');
    expect(() => startRun(repo, 'resolve f1')).toThrow('on feature/prices, not main');
    expect(() => startRun(repo, 'resolve --review r1')).toThrow('reviewed feature/prices');
    repo.git('merge', '--no-ff', '--no-commit', 'feature/prices');
    expect(() => startRun(repo, 'resolve')).toThrow('middle of a merge');
  });

  it('resumes over its own edits, and is never silently replaced', async () => {
    const repo = shop();
    await driveToEnd(repo, REVIEW, shopAgent());
    const { run } = await driveToEnd(repo, 'resolve f2', blocked).then(() => startRun(repo, 'resolve f1'));
    repo.write({ 'src/discount.js': MENDED['src/discount.js'] });

    expect(startRun(repo, 'resolve').run).toBe(run);
    expect(startRun(repo, 'resolve f1').run).toBe(run);
    expect(() => startRun(repo, 'resolve f2')).toThrow(new RegExp(`muster abandon ${run}.*src/discount.js`));
    expect(() => startRun(repo, 'review --fix')).toThrow('finish it with `muster resolve`');
    repo.branch('other');
    expect(() => startRun(repo, 'resolve')).toThrow('switch back');
    repo.git('checkout', '-q', 'feature/prices');

    const warnings = [];
    expect(startRun(repo, 'resolve f2 --fresh', (warning) => warnings.push(warning)).run).not.toBe(run);
    expect(warnings.join()).toContain('src/discount.js');
    expect(repo.read('src/discount.js')).toBe(MENDED['src/discount.js']);
  });

  it('offers the worktrees that have findings, and fixes each in its own folder', { tags: ['slow'] }, async () => {
    const repo = shop();
    await driveToEnd(repo, REVIEW, shopAgent({ findings: [FIRST_ITEM] }));
    repo.git('checkout', '-q', 'main');
    const other = repoAt(join(tempDir(), 'prices'));
    repo.git('worktree', 'add', '-q', other.dir, 'feature/prices');

    const declined = await taken(repo, 'resolve', blocked, () => 'no');
    expect(declined).toMatchObject({ ids: [], questions: [expect.stringContaining('feature/prices')] });
    await driveToEnd(repo, 'resolve --all', shopAgent());
    expect(other.git('show', 'HEAD:src/total.js')).toContain('let i = 0');
    expect(repo.git('status', '--short')).toBe('');
    expect(startRun(other, 'resolve')).toMatchObject({
      run: null,
      summary: expect.stringContaining('already resolved'),
    });
    expect(startRun(repo, 'resolve --all').summary).toContain('Nothing to resolve in any worktree');
  });
});

describe("another tool's feedback", () => {
  it('reads SARIF and JSON by code, stores each item once, and reports what has no place', async () => {
    const repo = shop();
    const result = (uri, startLine) => ({
      level: 'error',
      message: { text: `Wrong at ${startLine}` },
      locations: [{ physicalLocation: { artifactLocation: { uri }, region: { startLine } } }],
    });
    const results = [result('file:///ci/shop/src/total.js', 3), result('src/total.js', 99), result('../outside.js', 1)];
    const sarif = fileOf('lint.sarif', { version: '2.1.0', runs: [{ tool: { driver: { name: 'Lint' } }, results }] });
    const json = fileOf('bot.json', { findings: [{ ...TENFOLD_DISCOUNT, line: 1 }] });

    for (const _ of [1, 2]) {
      const { ids, step, jobs } = await taken(repo, `resolve --from ${sarif} --from ${json}`);
      expect(ids).toEqual(['f1', 'f2']);
      expect(jobs.map(({ name }) => name)).not.toContain('triager');
      expect(step.summary).toContain('2 items of feedback could not be placed');
      expect(readFileSync(join(dirname(step.report), 'unplaced-feedback.md'), 'utf8')).toContain('../outside.js');
    }
    expect(stored(repo)).toMatchObject([
      { path: 'src/discount.js', line: 3, severity: 'critical', class: 'blocking' },
      { path: 'src/total.js', line: 3, reviewers: ['check:lint'] },
    ]);
    expect(() => startRun(repo, `resolve --from ${fileOf('cut.json', '[{"path":')}`)).toThrow('not valid JSON');
    expect(startRun(repo, `resolve --from ${fileOf('clean.json', [])}`)).toMatchObject({ step: 'done', run: null });
  });

  it('has one agent place prose, once, and loses no item that it gets wrong', async () => {
    const repo = shop();
    const file = fileOf('notes.md', '- The total misses an item.\n- Retries are fragile.\n- Tax is wrong.\n');
    const invented = { ...FIRST_ITEM, quote: 'addTax(sum)', title: 'Tax is wrong' };
    const unplaced = [{ item: 'Retries are fragile.', why: 'Nothing retries.' }];
    const agent = (job) => (job.name === 'triager' ? { findings: [FIRST_ITEM, invented], unplaced } : shopAgent()(job));

    const first = await taken(repo, `resolve --from ${file}`, agent);
    expect(first.jobs[1].heard).toContain('findings[1].quote');
    expect(first.step.summary).toMatch(/Retries are fragile[\s\S]*Tax is wrong/);
    expect(repo.read('src/total.js')).toBe(MENDED['src/total.js']);
    expect(musterJson(repo, 'show')).toMatchObject({ workflow: 'resolve', findings: [{ id: 'f1', status: 'fixed' }] });
    expect(muster(repo.dir, ['show']).stdout).toContain('f1 fixed: src/total.js:3');

    const again = await taken(repo, `resolve --from ${file}`, agent);
    expect(again.jobs).toEqual([]);
    expect(again.step.summary).toContain('f1 (fixed)');
    expect(stored(repo)).toHaveLength(1);
  });
});

it("resolves a fork's pull request where it is checked out, and its threads", { tags: ['slow'] }, async () => {
  const repo = shop();
  const github = startGitHub(repo);
  const pull = github.openPull({ fork: 'them/shop' });
  repo.git('checkout', '-q', 'main');
  repo.git('branch', '-q', '-D', 'feature/prices');
  await driveToEnd(repo, `${REVIEW} #1 --post`, shopAgent({ findings: [FIRST_ITEM] }));
  expect(() => startRun(repo, 'resolve #1')).toThrow('gh pr checkout 1');

  const checkout = repoAt(join(tempDir(), 'theirs'));
  repo.git('worktree', 'add', '-q', '-b', 'theirs', checkout.dir, pull.head.sha);
  expect((await taken(checkout, 'resolve')).ids).toEqual(['f1']);

  github.edit((state) => {
    const [own] = state.comments;
    const comment = (id, body, rest) => ({ ...own, id, body, user: { login: 'ann', type: 'User' }, ...rest });
    state.comments.push(
      comment(1, 'Divide by 100.', { path: 'src/discount.js', line: 3 }),
      comment(2, 'Is `let sum = 0;` in cents?', { line: 40, outdated: true }),
      comment(3, 'Why this?', { outdated: true }),
      comment(4, 'Done already.', { resolvedBy: 'ann' }),
    );
  });
  for (const _ of [1, 2]) {
    const { ids, step } = await taken(repo, 'resolve #1 --pr-comments');
    expect(ids).toEqual(['f2', 'f3']);
    expect(step.summary).toMatch(/Muster's own \(f1\)[\s\S]*Why this\?.*outdated/);
  }
  expect(stored(repo, 'pr-1').slice(1)).toMatchObject([
    { path: 'src/discount.js', line: 3, reviewers: ['github:ann'] },
    { path: 'src/total.js', line: 2 },
  ]);

  await driveToEnd(repo, 'resolve #1 f1', shopAgent());
  expect(checkout.git('show', 'HEAD:src/total.js')).toContain('let i = 0');
  expect(repo.git('status', '--short', '--branch')).toBe('## main...origin/main');
});
