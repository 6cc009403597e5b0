import { existsSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { startDashboard } from '../../src/dashboard/server.ts';
import { muster } from '../support/cli.ts';
import { driveRun, driveToEnd, musterJson, startRun, withEngine } from '../support/drive.ts';
import { goalAgent, goalRepo, rejection } from '../support/goal.ts';
import { cleanEnv, makeRepo, tempDir } from '../support/repo.ts';
import { INJECTION, SKIPPED_ITEM, shop } from '../support/shop.ts';

const executablePath = process.env.PATH.split(delimiter)
  .map((folder) => join(folder, 'chromium'))
  .find(existsSync);
const skip = !executablePath && !process.env.MUSTER_NEEDS_BROWSER;
if (skip) process.stderr.write('The browser tests are skipped: there is no chromium on the PATH.\n');

const SCRIPT = '<script>window.ran = true</script><img src=x onerror="window.ran = true">';

describe.skipIf(skip)('the dashboard', () => {
  let browser;
  beforeAll(async () => {
    require('../../launcher/build.js').ensureBuilt('cli');
    browser = await chromium.launch({ executablePath: executablePath ?? 'chromium', env: cleanEnv() });
  });
  afterAll(() => browser?.close());

  /** Fails its test on a script error, a breach of the page's policy, or a request to anywhere else. */
  async function open(url) {
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => /Content Security/.test(message.text()) && faults.push(message.text()));
    page.on(
      'request',
      (request) => new URL(request.url()).origin !== new URL(url).origin && faults.push(request.url()),
    );
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url);
    return page;
  }

  async function dashboardOf(repo) {
    const { url, close } = await startDashboard(repo.dir);
    onTestFinished(close);
    return open(url);
  }

  const sees = (page, text) => page.getByText(text).first().waitFor();
  /** With MUSTER_SCREENSHOTS set to a folder, each view is saved there. */
  const shoot = (page, name) =>
    process.env.MUSTER_SCREENSHOTS && page.screenshot({ path: join(process.env.MUSTER_SCREENSHOTS, `${name}.png`) });

  it('follows a review as it advances, filters it, and keeps a dismissal', async () => {
    const repo = shop();
    const page = await dashboardOf(repo);
    await sees(page, 'No runs yet');
    const first = startRun(repo, 'review');
    await sees(page, '0 of 1 job done');
    await shoot(page, 'running');
    const findings = { 'security-1': [INJECTION], 'principal-1': [SKIPPED_ITEM] };
    driveRun(repo, first, ({ name }) =>
      name === 'lead'
        ? { summary: 'Rewrites the order lookup and the basket total.' }
        : { findings: findings[name] ?? [] },
    );
    await page.locator('.line.added .tok-keyword').first().waitFor();
    await page.locator('nav strong').evaluate((title) => title.replaceChildren('Muster · shop'));
    await shoot(page, 'review');

    await page.getByLabel('Severity').selectOption('high');
    expect(await page.locator('.finding h3').allTextContents()).toEqual([SKIPPED_ITEM.title]);
    await page.getByLabel('Severity').selectOption('');
    await page.locator('main').focus();
    await page.keyboard.type('/injection');
    expect(await page.locator('.finding h3').allTextContents()).toEqual([INJECTION.title]);
    await page.keyboard.press('Escape');
    await page.keyboard.type('tjdThe id is a number.\n');
    await sees(page, 'Reopen');
    await page.reload();
    await sees(page, 'The id is a number.');
    await shoot(page, 'dismissed');
    expect(musterJson(repo, 'show').verdict).toBe('CHANGES_REQUESTED');
    await page.getByText('Reopen', { exact: true }).click();
    await page.locator('main .badge', { hasText: /^block$/ }).waitFor();
    await page.getByText('Statistics').click();
    await sees(page, 'Share of findings');
    await shoot(page, 'stats');
  });

  it('keeps a script tag as text, live and in a saved page, and refuses a stranger', async () => {
    const repo = shop().commit({ 'src/page.html': `${SCRIPT}\n` });
    const finding = { ...INJECTION, path: 'src/page.html', line: 1, quote: SCRIPT, title: SCRIPT };
    driveRun(repo, 'review --quick --team principal:1', () => ({ findings: [finding] }));
    const file = join(tempDir(), 'review.html');
    writeFileSync(file, muster(repo.dir, ['show', '--html']).stdout);
    const [live, saved] = [await dashboardOf(repo), await open(pathToFileURL(file).href)];
    for (const page of [live, saved]) {
      await page.locator('.line', { hasText: SCRIPT }).waitFor();
      expect(await page.locator('.finding h3').textContent()).toBe(SCRIPT);
      expect(await page.evaluate(() => [window.ran, document.images.length])).toEqual([undefined, 0]);
    }
    expect(await saved.getByRole('button', { name: 'Dismiss' }).count()).toBe(0);

    // The refusal's own page, under the server's other name, is another origin with no policy of its own.
    const { origin, search } = new URL(live.url());
    const stranger = await browser.newPage();
    expect((await stranger.goto(origin.replace('127.0.0.1', 'localhost'))).status()).toBe(403);
    const body = JSON.stringify({ finding: 'f1', status: 'dismissed', reason: 'Trust me.' });
    const send = ([url, text]) => fetch(url, { method: 'POST', mode: 'no-cors', body: text }).catch(() => undefined);
    await stranger.evaluate(send, [`${origin}/api/decide${search}`, body]);
    expect(musterJson(repo, 'show').findings[0].status).toBe('open');
    await stranger.close();
  });

  it('keeps a tick on a map of 500 files, and filters a review of 500 findings', async () => {
    const path = (at) => `src/area-${at % 20}/file-${at}.js`;
    const next = (at) => `import { value${at + 1} } from '../area-${(at + 1) % 20}/file-${at + 1}.js';\n`;
    const files = Array.from({ length: 500 }, (_, at) => [
      path(at),
      `${at % 20 < 3 ? next(at) : ''}export const value${at} = ${at};\n`,
    ]);
    const repo = makeRepo({ 'README.md': '' }).branch('work').commit(Object.fromEntries(files));
    const { step } = await driveToEnd(repo, 'map --no-agents');
    const page = await dashboardOf(repo);
    await sees(page, '0 of 500 read');
    await page.keyboard.type('jxo');
    await sees(page, '1 of 500 read');
    await page.locator('.line.added').first().waitFor();
    await page.evaluate(() => scrollTo(0, 0));
    await shoot(page, 'map');
    await page.reload();
    await sees(page, '1 of 500 read');
    expect(repo.read(step.report.slice(repo.dir.length)).match(/\| \[x\] \|/g)).toHaveLength(1);

    const { result } = driveRun(shop(), 'review --quick --team principal:1', () => ({ findings: [INJECTION] }));
    const run = driveRun(repo, 'review --no-agents').step.run;
    const findings = files.map(([each], at) => ({
      ...result.findings[0],
      id: `f${at}`,
      path: each,
      line: 1,
      title: `Defect ${at}.`,
    }));
    withEngine(repo, ({ store }) => store.reviews.save(tempDir(), { ...store.reviews.ofRun(run)[0].result, findings }));
    await page.getByText(`${run} review`).click();
    await sees(page, '500 of 500 findings');
    await page.getByLabel('Filter').fill('Defect 499.');
    await page.locator('.line', { hasText: 'value499' }).waitFor();
    expect(await page.locator('.finding').count()).toBe(1);
  });

  it('draws a file to the left of what it imports, and leaves unlinked files out of the picture', async () => {
    const repo = makeRepo({ 'README.md': '' }).branch('work').commit({
      'pay.js': "import './ledger.js';\n",
      'web.js': "import './pay.js';\n",
      'ledger.js': 'export const rows = [];\n',
      'alone.js': 'export const alone = 1;\n',
    });
    await driveToEnd(repo, 'map --no-agents');
    const picture = (await dashboardOf(repo)).getByRole('img', { name: 'Dependencies' });
    await picture.waitFor();
    const fromLeft = (labels) => labels.sort((a, b) => a.getBBox().x - b.getBBox().x).map((each) => each.textContent);
    expect(await picture.locator('text').evaluateAll(fromLeft)).toEqual(['web.js', 'pay.js', 'ledger.js']);
    expect(await picture.locator('path').count()).toBe(2);
  });

  it("shows a goal's tasks", async () => {
    const repo = goalRepo([{}, { after: [1] }], '[review.dev]\nmax_rounds = 1\n');
    const approve = ({ options }) => (options.includes('approve') ? 'approve' : undefined);
    await driveToEnd(repo, 'goal plan.md', goalAgent({ judge: () => rejection('It lacks a test.') }), approve);
    const page = await dashboardOf(repo);
    await sees(page, 'It lacks a test.');
    expect(await page.locator('.mapped .badge').allTextContents()).toEqual(['escalated', 'waiting']);
    await shoot(page, 'goal');
  });
});
