import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { checkScrutiny } from '../../src/workflows/editing/scrutiny-report.ts';
import { BROKEN, brokenShop, FIRST_ITEM, FIXES, MENDED, TENFOLD_DISCOUNT, testOf } from '../support/broken-shop.ts';
import { muster } from '../support/cli.ts';
import { driveToEnd, startRun } from '../support/drive.ts';
import { scrutinyReport } from '../support/scrutiny.ts';

const CONFIG = { '.muster/config.toml': '[gates]\ntest = "node --test"\n' };
const UNCHANGED = { summary: 'Nothing needed simplifying.' };
const problem = ({ path, quote, why }, fixed) => ({ aspect: 'functionality', path, line: 1, quote, why, fixed });
const read = (repo, path) => readFileSync(join(repo.dir, path), 'utf8');

it('keeps proven edits uncommitted, sends back a skipped aspect, and anchors what is left', async () => {
  const repo = brokenShop({ files: CONFIG });
  const head = repo.git('rev-parse', 'HEAD');
  const simpler = `// Percent is from 0 to 100.\n${BROKEN['src/discount.js']}`;
  const { step, jobs } = await driveToEnd(repo, 'self-review', ({ name, turn }) => {
    if (name === 'simplifier') return { summary: 'Named the range.', write: { 'src/discount.js': simpler } };
    const report = scrutinyReport([problem(FIRST_ITEM, true), problem(TENFOLD_DISCOUNT, false)], 'Counts each item.');
    if (turn === 0) delete report.aspects.security;
    return { ...report, write: FIXES[FIRST_ITEM.title].write };
  });
  expect(jobs.map(({ model }) => model)).toEqual(['sonnet', 'opus', 'opus']);
  expect(jobs[2].heard).toContain('aspects.security');
  expect(step.ok).toBe(false);
  expect(step.summary.match(/^Concern: \S+/gm)).toEqual(['Concern: src/discount.js:4']);
  expect(read(repo, 'src/total.js')).toBe(MENDED['src/total.js']);
  expect(read(repo, 'src/discount.js')).toBe(simpler);
  expect(repo.git('rev-parse', 'HEAD')).toBe(head);
  expect(repo.git('diff', '--cached', '--name-only')).toBe('');

  expect(muster(repo.dir, ['show']).stdout).toBe(`${step.summary}\nReport: ${step.report}\n`);
  expect(muster(repo.dir, ['show', '--format', 'sarif']).code).toBe(2);
  const [undo] = /checkpoint restore \w+/.exec(step.summary);
  expect(muster(repo.dir, undo.split(' ')).code).toBe(0);
  expect(read(repo, 'src/total.js')).toBe(BROKEN['src/total.js']);
});

it('drops a fix that breaks a gate, so that its problem remains, after resuming over the edit', async () => {
  const repo = brokenShop({ files: CONFIG, committed: false });
  const killed = driveToEnd(repo, 'self-review src/total.js', ({ name, files }) => {
    expect(files).toEqual(['src/total.js']);
    if (name === 'simplifier') return UNCHANGED;
    repo.write({ 'src/total.js': 'export const total = () => 1;\n' });
    throw new Error('killed');
  });
  await expect(killed).rejects.toThrow('killed');
  expect(() => startRun(repo, 'self-review --simplify-only')).toThrow(/r1 is still editing/);

  const { step } = await driveToEnd(repo, 'self-review', () => scrutinyReport([problem(FIRST_ITEM, true)]));
  expect(step).toMatchObject({ run: 'r1', ok: false, summary: expect.stringContaining('Concern: src/total.js:3') });
  expect(read(repo, 'src/total.js')).toBe(BROKEN['src/total.js']);
});

it('blames the change for a gate that it broke, and not for one that failed before', async () => {
  const old = { 'test/old.test.js': testOf('total', 'total', 'equal(total([]), 7)') };
  const repo = brokenShop({ files: { ...CONFIG, ...old }, committed: false });
  const excused = await driveToEnd(repo, 'self-review --simplify-only', () => UNCHANGED);
  expect(excused.jobs.map(({ name }) => name)).toEqual(['simplifier']);
  expect(excused.step.ok).toBe(true);

  repo.write({ 'src/discount.js': 'export const discounted = () => 0;\n' });
  const { step } = await driveToEnd(repo, 'self-review --simplify-only', () => UNCHANGED);
  expect(step).toMatchObject({ ok: false, summary: expect.stringContaining('breaks 1 gate') });
});

it('is not ok when the scrutinizer never reports, and starts nothing without a change', async () => {
  const repo = brokenShop({ files: { '.muster/config.toml': '[gates]\ntest = ""\n' } });
  const { step } = await driveToEnd(repo, 'self-review', () => 'All fine.');
  expect(step).toMatchObject({ step: 'done', ok: false });
  expect(startRun(repo, 'self-review test')).toMatchObject({ run: null, ok: true });
  expect(() => startRun(repo, 'self-review nowhere')).toThrow(/nowhere/);
});

it('faults an invented quote and a serious rating with no place, and takes no report with an unreadable problem', () => {
  const nowhere = () => null;
  const invented = checkScrutiny(scrutinyReport([problem(FIRST_ITEM, false)]), nowhere);
  expect(invented).toMatchObject({ faults: [expect.stringMatching(/^problems\[0\].quote/)] });
  expect(invented.report.problems).toMatchObject([{ anchored: false }]);
  const vague = { ...scrutinyReport([problem(FIRST_ITEM, false)]), problems: [] };
  expect(checkScrutiny(vague, nowhere).faults).toEqual([expect.stringMatching(/^aspects.functionality/)]);
  expect(checkScrutiny(scrutinyReport([{ why: 'It loses data.' }]), nowhere).report).toBeUndefined();
});
