import { expect, it } from 'vitest';
import { BROKEN, brokenShop, FIRST_ITEM, FIXES, MENDED, shopAgent, TENFOLD_DISCOUNT } from '../support/broken-shop.ts';
import { driveToEnd, musterJson, startRun } from '../support/drive.ts';

const FIX = 'review --fix --quick --team principal:1';
const files = { 'package.json': '{\n  "name": "shop",\n  "type": "module"\n}\n' };
const isReviewer = ({ name }) => name.endsWith('principal-1');

/** The first review finds one defect, and later ones find `later`. */
function finding(later) {
  return (job) =>
    isReviewer(job) ? { findings: job.name.startsWith('review-') ? later : [FIRST_ITEM] } : shopAgent()(job);
}

it('resumes after a kill in the middle of a fix, and shows only the last round', async () => {
  const repo = brokenShop({ files });
  const dying = (job) => {
    if (!job.name.includes('resolver')) return shopAgent({ findings: [FIRST_ITEM] })(job);
    repo.write({ 'src/total.js': MENDED['src/total.js'] });
    throw new Error('Killed');
  };
  await expect(driveToEnd(repo, FIX, dying)).rejects.toThrow('Killed');
  expect(() => startRun(repo, 'resolve')).toThrow('finish it with `muster review --fix`');

  const { step, jobs } = await driveToEnd(repo, 'review --fix', shopAgent({ findings: [FIRST_ITEM] }));
  expect(step).toMatchObject({ run: 'r1', verdict: 'APPROVED', ok: true });
  expect(jobs.at(-1).name).toBe('review-2.principal-1');
  const shown = musterJson(repo, 'show');
  expect(shown).toMatchObject({ verdict: 'APPROVED', reviews: [{ round: 2 }] });
  expect(shown.findings.filter(({ status }) => status !== 'fixed')).toEqual([]);
  expect(startRun(repo, FIX)).toMatchObject({ run: null, verdict: 'APPROVED' });
});

it('says what remains at the limit', async () => {
  const { step } = await driveToEnd(brokenShop({ files }), `${FIX} --rounds 1`, finding([TENFOLD_DISCOUNT]));
  expect(step).toMatchObject({ verdict: 'BLOCK', ok: false });
  expect(step.summary).toMatch(/limit of 1 round.*Still open: f2/);
});

it('stops when a fixed finding comes back', async () => {
  const back = { ...FIRST_ITEM, quote: 'for (let i = 0; i < items.length; i++)' };
  const { step, jobs } = await driveToEnd(brokenShop({ files }), FIX, finding([back]));
  expect(step).toMatchObject({ verdict: 'CHANGES_REQUESTED', summary: expect.stringContaining('f1 came back') });
  expect(jobs.filter(({ name }) => name.startsWith('fix-2'))).toEqual([]);
});

it('stops when a round fixes nothing, with the verdict of the review that stands', async () => {
  const repo = brokenShop({ files });
  const fixes = { [FIRST_ITEM.title]: { ...FIXES[FIRST_ITEM.title], write: {}, tests: [] } };
  const agent = shopAgent({ findings: [FIRST_ITEM], fixes });
  await driveToEnd(repo, 'review --quick --team principal:1', agent);
  const { step } = await driveToEnd(repo, FIX, agent);
  expect(step).toMatchObject({ verdict: 'CHANGES_REQUESTED', summary: expect.stringContaining('fixed nothing') });
  expect(repo.read('src/total.js')).toBe(BROKEN['src/total.js']);
  expect(musterJson(repo, 'show').findings).toMatchObject([{ id: 'f1', status: 'open' }]);
});

it("stops on an incomplete review, and refuses what is not this worktree's work", async () => {
  const repo = brokenShop({ files });
  const { step, jobs } = await driveToEnd(repo, FIX, () => 'No report.');
  expect(step).toMatchObject({ verdict: 'INCOMPLETE', summary: expect.stringContaining('Stopped') });
  expect(jobs.every(isReviewer)).toBe(true);
  for (const rest of ['main', 'HEAD~1..HEAD', '#4', '--staged', '--no-agents', '--post', '--rounds 0']) {
    expect(() => startRun(repo, `review --fix ${rest}`), rest).toThrow(/--fix|--rounds/);
  }
  expect(() => startRun(repo, 'review --rounds 2')).toThrow('--fix');
});
