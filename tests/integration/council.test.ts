import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { recordGate } from '../../src/tasks/record-gate.ts';
import { brokenShop, FIRST_ITEM } from '../support/broken-shop.ts';
import { changeBy, councilReply, proposalsIn } from '../support/council.ts';
import { driveRun, musterJson, startRun, withEngine } from '../support/drive.ts';

const INVENTED = { evidence: { ...FIRST_ITEM, quote: 'items.slice(1).forEach(add)' } };

it("diagnoses an open task's failures, and ranks proposals without their authors", () => {
  const repo = brokenShop();
  expect(() => startRun(repo, 'council')).toThrow('no task is open');
  musterJson(repo, 'task', 'start', '--title', 'Mend the totals', '--scope', 'src');
  expect(() => startRun(repo, 'council')).toThrow('no gate of task t1 is failing');
  repo.write({ 'src/guess.js': 'export const retries = 99;\n' });
  const red = { outcome: 'fail', command: 'node --test', tree: 'a', errors: ['0 !== 10'] };
  withEngine(repo, ({ store }) => store.tasks.change(repo.dir, (task) => recordGate(task, 'test', red)));

  const { step, jobs } = driveRun(repo, 'council', councilReply);
  const [diagnoses, ballots] = [jobs.slice(0, 5), jobs.slice(5)];
  for (const { text } of diagnoses) expect(text).toMatch(/Mend the totals[\s\S]*retries = 99[\s\S]*0 !== 10/);
  expect(new Set(ballots.map(({ text }) => proposalsIn(text)[0].change)).size).toBe(5);
  for (const { name, text } of ballots) {
    expect(proposalsIn(text)).toHaveLength(4);
    expect(text).not.toContain(changeBy(name.replace('ballot-', '')));
    expect(text.replaceAll(name, '')).not.toMatch(/archaeologist|matcher|thinker/);
  }
  expect(step.ok).toBe(true);
  expect(step.summary.split('\n').at(-1)).toContain(changeBy('systems-thinker'));
  expect(readFileSync(step.report, 'utf8')).toContain('1. The systems thinker (4.00 points, 4 first places)');
  expect(repo.git('status', '--short')).toBe('?? src/guess.js');
});

it('goes on with three diagnoses and most ballots, says so, and stops with fewer', () => {
  const repo = brokenShop();
  const convene = (inventing, spoiling) =>
    driveRun(repo, 'council the total is wrong', (job) =>
      spoiling.test(job.name) ? { ranking: ['A', 'A'] } : councilReply(job, inventing.test(job.name) ? INVENTED : {}),
    ).step;
  const thin = convene(/analyst|tester/, /ballot-pattern/);
  expect(thin.ok).toBe(true);
  expect(thin.summary).toMatch(/3 of 5 diagnoses[\s\S]*2 of 3 ballots/);
  expect(convene(/analyst|tester|matcher/, /^$/)).toMatchObject({
    ok: false,
    summary: expect.stringContaining('2 of 5'),
  });
  expect(convene(/^$/, /ballot-(root|code|pattern)/)).toMatchObject({ ok: false, report: null });
});
