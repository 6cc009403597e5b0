import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { acceptDeferrals, decide } from '../../src/findings/decide.ts';
import { reportedAgain } from '../../src/findings/track.ts';
import { tally } from '../../src/report/tally.ts';
import { muster } from '../support/cli.ts';
import { driveRun, withEngine } from '../support/drive.ts';
import { finding, reviewResult } from '../support/review-result.ts';
import { findingsIn } from '../support/script.ts';
import { INJECTION, ORDERS, shop } from '../support/shop.ts';

const review = (repo, findings, status = 'open') =>
  driveRun(repo, 'review --quick --team quality', ({ text }) => ({
    findings,
    prior: findingsIn(text).map((id) => ({ id, status })),
  }));

it.each([
  [{ severity: 'critical' }, 'BLOCK', 1],
  [{ severity: 'high' }, 'CHANGES_REQUESTED', 1],
  [{ severity: 'critical', accepted: true }, 'APPROVED', 0],
  [{ severity: 'medium' }, 'APPROVED', 0],
  [{ severity: 'critical', class: 'should-fix' }, 'APPROVED', 0],
])('a deferral of %o gives %s', (changes, verdict, mustFix) => {
  const result = reviewResult({ findings: [finding({ status: 'deferred', ...changes })] });
  expect([result.verdict, tally(result).mustFix.length]).toEqual([verdict, mustFix]);
});

it("lets a graver report, and no milder one, overturn an agent's deferral", () => {
  const again = (was, now) =>
    reportedAgain(finding({ severity: now }), { finding: finding({ status: 'deferred', ...was }), code: 'same' });
  expect(again({ severity: 'critical' }, 'medium')).toMatchObject({ status: 'deferred', severity: 'critical' });
  expect(again({ severity: 'medium' }, 'critical')).toMatchObject({ status: 'open', severity: 'critical' });
  expect(again({ severity: 'high', accepted: true }, 'critical').status).toBe('deferred');
});

it('blocks through later rounds until the user accepts, and is found fixed after that', () => {
  const repo = shop();
  const inStore = (work) => withEngine(repo, ({ store }) => work(store));
  const defer = () =>
    inStore((store) => decide(store, ['f1'], { status: 'deferred', reason: 'Needs a new API.', by: 'test' }));
  review(repo, [INJECTION]);
  expect(() => inStore((store) => acceptDeferrals(store, ['f1'], 'test'))).toThrow('no deferral');
  defer();
  inStore((store) => acceptDeferrals(store, ['f1'], 'test'));
  inStore((store) => decide(store, ['f1'], { status: 'open', by: 'test' }));
  defer();

  const second = review(repo.commit({ 'src/orders.js': `${ORDERS}export const a = 1;\n` }), [INJECTION]);
  expect(second.result).toMatchObject({ verdict: 'BLOCK', findings: [{ id: 'f1', status: 'deferred' }] });
  expect(readFileSync(second.step.report, 'utf8')).toMatch(/findings accept f1[\s\S]*Needs a new API/);

  expect(muster(repo.dir, ['findings', 'accept', 'f1']).stdout).toMatch(/deferred, accepted[\s\S]*now APPROVED/);
  const third = review(repo.commit({ 'src/orders.js': `${ORDERS}export const a = 2;\n` }), []);
  expect(third.result).toMatchObject({ verdict: 'APPROVED', findings: [] });

  repo.commit({ 'src/orders.js': ORDERS.replace(INJECTION.quote, 'db.byId(id)') });
  expect(review(repo, [], 'fixed').result.findings).toMatchObject([{ id: 'f1', status: 'fixed', standing: 'fixed' }]);
});
