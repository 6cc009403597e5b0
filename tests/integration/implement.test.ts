import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { Repository } from '../../src/git/repository.ts';
import { Store } from '../../src/store/store.ts';
import { WORKFLOWS } from '../../src/workflows/catalog.ts';
import { implementNow } from '../../src/workflows/implement/implement-now.ts';
import { implementWorkflow } from '../../src/workflows/implement/workflow.ts';
import { BROKEN, MENDED, testOf } from '../support/broken-shop.ts';
import { driveRun, driveToEnd, startMuster, startRun, withEngine } from '../support/drive.ts';
import { startGitHub } from '../support/github.ts';
import { badCode, CRITERION, GOOD_CODE, implementAgent, MET, shopWithPlan } from '../support/implement.ts';
import { cleanEnv } from '../support/repo.ts';

const names = (jobs) => [...new Set(jobs.map(({ name }) => name.replace(/^polish-\d+\./, '')))];
const task = (repo, id = 't1') => withEngine(repo, ({ store }) => store.tasks.get(id));
const briefOf = (jobs, name) => jobs.find((job) => job.name === name).text;

it("runs a chain and parallel coders, asks for a file, and opens a pull request without the user's work", async () => {
  const repo = shopWithPlan(
    [
      { title: 'Count every item', files: ['src/total.js'] },
      { title: 'Mend discounts', files: ['src/discount.js', 'test/discount.test.js'] },
      { title: 'Document it', files: ['docs/total.md', 'docs/discount.md'], after: [1] },
    ],
    7,
  );
  const server = startGitHub(repo);
  const main = repo.git('rev-parse', 'main');
  repo.write({ 'notes.txt': 'Mine.\n' }).git('add', 'notes.txt');
  const replies = [
    { ...GOOD_CODE, handoff: 'Counting starts at zero.' },
    { write: { 'src/discount.js': MENDED['src/discount.js'] }, summary: 'Divides by 100.' },
    { summary: 'The index must link to it.', needs: ['README.md'] },
    { write: { 'docs/total.md': 'Totals.\n', 'README.md': 'See docs.\n' }, summary: 'Documented.' },
  ];
  const simplifier = () => ({
    write: { 'src/total.js': MENDED['src/total.js'].replaceAll('sum', 'cents') },
    summary: 'Names the unit.',
  });
  const agent = implementAgent({ coder: (_, number) => replies[number - 1], simplifier });
  const { step, jobs, questions } = await driveToEnd(repo, 'implement plan.md --pr', agent, () => 'yes');

  expect(step.ok, step.summary).toBe(true);
  expect(names(jobs).join(' ')).toBe('coder-1 coder-2 coder-3 coder-4 simplifier scrutinizer aligner-1');
  expect(briefOf(jobs, 'coder-2')).not.toContain('Counting starts at zero.');
  expect(briefOf(jobs, 'coder-3')).toContain('Counting starts at zero.');
  expect(briefOf(jobs, 'coder-1').match(/^## Checklist.*/gm)).toEqual(['## Checklist: typescript']);
  expect(questions).toEqual([expect.stringContaining('README.md')]);
  expect(task(repo)).toMatchObject({ status: 'done', scope: expect.arrayContaining(['src/total.js', 'README.md']) });
  expect(repo.git('show', '--name-only', '--format=', 'HEAD~').split('\n').join(' ')).toBe(
    'README.md docs/total.md src/discount.js src/total.js test/first-item.test.js',
  );
  expect(repo.git('show', 'HEAD:src/total.js')).toContain('cents');
  expect(repo.read('.muster/knowledge/decisions.md')).toContain('baskets are small');
  expect(repo.git('status', '--short')).toBe('A  notes.txt');
  expect(repo.git('rev-parse', 'main')).toBe(main);
  expect(server.bare.git('rev-parse', 'feature/7-count-the-first-item')).toBe(repo.git('rev-parse', 'HEAD'));
  expect(server.state().pulls).toMatchObject([{ base: 'main', body: expect.stringContaining('Closes #7') }]);
  expect(readFileSync(step.report, 'utf8')).toContain('src/total.js:3');
});

it('fails talk, weakened tests and secrets, and at the limit stops with the work uncommitted', async () => {
  const repo = shopWithPlan([{ title: 'Count', files: ['src/total.js', 'test/total.test.js'] }]);
  const test = repo.read('test/total.test.js');
  const secret = `const token = "ghp_${'aB3dE6gH9'.repeat(4)}";\n`;
  const writes = [
    {},
    { 'test/total.test.js': test.replace('test("', 'test.skip("') },
    { 'test/total.test.js': test, 'src/total.js': secret + MENDED['src/total.js'] },
  ];
  const coder = (job, number) => (number <= 3 ? { summary: 'Done.', write: writes[number - 1] } : badCode(job));
  const answers = ['Try a for-of loop', 'stop'];
  const { step, jobs } = await driveToEnd(repo, 'implement plan.md', implementAgent({ coder }), () => answers.shift());

  const coders = jobs.filter(({ name }) => name.startsWith('coder'));
  expect(coders.map(({ model }) => model).join(' ')).toBe('sonnet sonnet opus opus opus opus');
  expect(coders[2].text).toContain('test/total.test.js:5');
  expect(coders[3].text).toContain('src/total.js:1');
  expect(coders[5].text).toContain('Try a for-of loop');
  expect(step).toMatchObject({ ok: false, summary: expect.stringContaining('left uncommitted') });
  expect(repo.git('rev-list', '--count', 'main..')).toBe('0');
  expect(repo.git('status', '--short')).toBe(' M src/total.js\n?? test/first-item.test.js');
  expect(task(repo).status).toBe('blocked');
});

it("sends an unmet criterion back, refuses invented evidence, and commits no file that holds the user's edits", async () => {
  const repo = shopWithPlan().branch('mine');
  repo.write({ 'src/total.js': `${BROKEN['src/total.js']}// mine\n` });
  const invented = {
    criteria: [{ ...MET.criteria[0], evidence: { path: 'src/total.js', line: 1, quote: 'reduce(' } }],
  };
  const unmet = { criteria: [{ criterion: 1, rating: 'unmet', why: 'The first item is still skipped.' }] };
  const agent = implementAgent({
    coder: (_, number) => ({
      summary: 'Done.',
      write: { 'src/total.js': `${(number === 1 ? BROKEN : MENDED)['src/total.js']}// mine\n// theirs\n` },
    }),
    aligner: (job, number) => (number === 1 ? unmet : job.turn === 0 ? invented : MET),
  });
  const { step, jobs } = await driveToEnd(repo, 'implement plan.md --eco', agent);
  expect(jobs[0].model).toBe('haiku');
  expect(briefOf(jobs, 'coder-2')).toContain(`${CRITERION} (The first item is still skipped.)`);
  expect(jobs.at(-1).heard).toContain('is not in src/total.js');
  expect(step).toMatchObject({ ok: true, summary: expect.stringContaining('uncommitted work in src/total.js') });
  expect(repo.git('branch', '--show-current')).toBe('mine');
  expect(repo.git('rev-list', '--count', 'main..')).toBe('0');
});

it('requires a regression test to fail without the fix', async () => {
  const run = (flow, { work }) => implementNow(flow, work, { eco: false, pr: false, regression: true });
  WORKFLOWS.push({ ...implementWorkflow, name: 'mend', run });
  onTestFinished(() => WORKFLOWS.pop());
  const repo = shopWithPlan();
  const idle = { ...GOOD_CODE.write, 'test/first-item.test.js': testOf('total', 'total', 'ok(total)') };
  const coder = (_, number) => (number === 1 ? { ...GOOD_CODE, write: idle } : GOOD_CODE);
  const { step, jobs } = await driveToEnd(repo, 'mend plan.md', implementAgent({ coder }));
  expect(names(jobs).slice(0, 3)).toEqual(['coder-1', 'coder-2', 'simplifier']);
  expect(step).toMatchObject({ ok: true, files: Object.keys(GOOD_CODE.write) });
  expect(step.commits).toEqual(repo.git('rev-list', '--reverse', 'main..fix/count-the-first-item').split('\n'));
});

it('resumes after a kill in its commit hook, and commits once', async () => {
  const repo = shopWithPlan();
  const mark = join(repo.dir, '.git/killed');
  const hook = `#!/bin/sh\n[ -e '${mark}' ] && exit 0\ntouch '${mark}'\nkill -9 $(cat .git/pid)\nexit 1\n`;
  writeFileSync(join(repo.dir, '.git/hooks/pre-commit'), hook, { mode: 0o755 });
  let step = startRun(repo, 'implement plan.md');
  while (!step.what?.startsWith('Commit')) {
    if (step.step === 'exec') await execute(repo, step.run);
    ({ step } = driveRun(
      repo,
      withEngine(repo, (engine) => engine.next(step.run)),
      implementAgent(),
    ));
  }
  const { child, result } = startMuster(repo.dir, ['exec', step.run], cleanEnv());
  repo.write({ '.git/pid': String(child.pid) });
  await result;
  expect(existsSync(mark)).toBe(true);
  expect(() => startRun(repo, 'implement something else')).toThrow('still editing');

  const resumed = await driveToEnd(repo, 'implement');
  expect(resumed).toMatchObject({ step: { run: step.run, ok: true }, jobs: [] });
  expect(repo.git('log', '--format=%s', 'main..', '--', 'src')).toBe('Count the first item');
  expect(repo.git('status', '--short')).toBe('');
});

it('ends the task of an abandoned run before it opens its own', async () => {
  const repo = shopWithPlan();
  for (const command of ['implement plan.md', 'implement plan.md --fresh']) {
    let step = startRun(repo, command);
    while (step.step === 'exec') step = await execute(repo, step.run);
  }
  expect([task(repo).status, task(repo, 't2').status]).toEqual(['abandoned', 'open']);
});

async function execute(repo, run) {
  const repository = Repository.open(repo.dir);
  const store = Store.open(repository.commonDir);
  try {
    const engine = new Engine({ repo: repository, store }, WORKFLOWS);
    await engine.execute(run);
    return engine.next(run);
  } finally {
    store.close();
  }
}
