import { expect, it } from 'vitest';
import { driveRun, startRun, withEngine } from '../support/drive.ts';
import { findingsIn } from '../support/script.ts';
import { INJECTION, ORDERS, shop } from '../support/shop.ts';

const QUICK = 'review --quick --team quality';
const reporting = () => ({ findings: [INJECTION] });
const FIXED = ORDERS.replace(/`SELECT.*`/, "'SELECT * FROM orders WHERE id = $1', [id]");

it('starts no agent when nothing is new, and the verdict stands', () => {
  const repo = shop();
  driveRun(repo, QUICK, reporting);
  expect(startRun(repo, QUICK)).toMatchObject({
    step: 'done',
    verdict: 'BLOCK',
    summary: expect.stringContaining('Nothing new'),
  });
});

it('does not review uncommitted work again once it is committed', () => {
  const repo = shop().write({ 'src/tax.js': 'export const tax = 0.2;\n' });
  driveRun(repo, QUICK);
  expect(startRun(repo.commit(), QUICK).step).toBe('done');
});

it.each([
  '--team quality',
  '--quick --team quality:2',
  '--quick --team quality --add security',
  '--quick --team quality --full',
  '--quick --team quality "must be fast"',
])('reviews again for %s', (words) => {
  const repo = shop();
  driveRun(repo, QUICK);
  expect(startRun(repo, `review ${words}`).step).toBe('spawn');
});

it('covers only what changed, and an earlier finding that nobody answers still counts', () => {
  const repo = shop();
  const first = driveRun(repo, QUICK, reporting);
  repo.commit({ 'src/orders.js': `// Orders.\n${ORDERS}`, 'src/tax.js': 'export const tax = 0.2;\n' });
  const { jobs, result } = driveRun(repo, QUICK);
  expect(jobs[0].text).toMatch(/\+ \/\/ Orders\./);
  expect(jobs[0].text).not.toMatch(/\+ +for \(let i/);
  expect(result).toMatchObject({
    verdict: 'BLOCK',
    findings: [{ id: first.result.findings[0].id, line: 5, standing: 'still-open' }],
  });
});

it('closes a finding on a confirmed fix, unless another reviewer disagrees', () => {
  const repo = shop();
  const answer =
    (status) =>
    ({ text }) => ({ prior: findingsIn(text).map((id) => ({ id, status })) });
  driveRun(repo, QUICK, reporting);
  repo.commit({ 'src/orders.js': FIXED });
  const split = driveRun(repo, 'review --quick --team quality:2', (job) =>
    answer(job.name === 'quality-1' ? 'fixed' : 'open')(job),
  );
  expect(split.result.verdict).toBe('BLOCK');
  expect(driveRun(repo, `${QUICK} --full`, answer('fixed')).result).toMatchObject({
    verdict: 'APPROVED',
    findings: [{ status: 'fixed' }],
  });
});

it.each([
  ['a path limit', 'src/tax.js', (repo) => repo.commit()],
  ['--staged', '--staged', (repo) => repo.git('add', '-A')],
  ['one commit', 'HEAD', (repo) => repo.commit()],
])('%s hides nothing from the next review', (_, words, prepare) => {
  const repo = shop().write({ 'src/tax.js': 'export const tax = 0.2;\n' });
  prepare(repo);
  expect(driveRun(repo, `${QUICK} ${words}`).jobs[0].files).toEqual(['src/tax.js']);
  expect(startRun(repo, QUICK).jobs[0].files).toEqual(['src/orders.js']);
});

it('does not close a finding in untracked work because the index lacks its file', () => {
  const repo = shop().write({ 'src/copy.js': ORDERS });
  driveRun(repo, QUICK, () => ({ findings: [{ ...INJECTION, path: 'src/copy.js' }] }));
  repo.write({ 'src/tax.js': 'export const tax = 0.2;\n' }).git('add', 'src/tax.js');
  expect(driveRun(repo, `${QUICK} --staged`).result.verdict).toBe('BLOCK');
});

it('reviews in full after an amend', () => {
  const repo = shop();
  driveRun(repo, QUICK);
  repo.git('commit', '--amend', '-qm', 'Reworded');
  expect(startRun(repo, QUICK).jobs[0].files).toEqual(['src/orders.js']);
});

it.each([
  ['an incomplete review', QUICK, () => 'No.'],
  ['the built-in checks', 'review --no-agents', undefined],
])('does not count %s as a review', (_, command, agent) => {
  const repo = shop();
  driveRun(repo, command, agent);
  expect(startRun(repo, QUICK).step).toBe('spawn');
});

it("closes a built-in check's finding when the line is gone", () => {
  const repo = shop().commit({ 'src/a.test.js': "it.only('a', () => {});\n" });
  expect(driveRun(repo, QUICK).result.verdict).toBe('CHANGES_REQUESTED');
  repo.commit({ 'src/a.test.js': "it('a', () => {});\n" });
  expect(driveRun(repo, QUICK).result.verdict).toBe('APPROVED');
});

it('resumes an unfinished run, unless --fresh is given or the code has changed', () => {
  const repo = shop();
  expect([QUICK, 'review', `${QUICK} --fresh`].map((command) => startRun(repo, command).run)).toEqual([
    'r1',
    'r1',
    'r2',
  ]);
  expect(startRun(repo.write({ 'b.js': 'b();\n' }), QUICK).run).toBe('r3');
  expect(withEngine(repo, (engine) => engine.run('r1').status)).toBe('abandoned');
});
