import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { runView } from '../../src/dashboard/run-view.ts';
import { tick } from '../../src/dashboard/ticks.ts';
import { keepReports, keptReports } from '../../src/engine/keep-reports.ts';
import { decide } from '../../src/findings/decide.ts';
import { Repository } from '../../src/git/repository.ts';
import { writeReportFiles } from '../../src/report/report-folder.ts';
import { copyText } from '../../src/store/run-copy.ts';
import { maskSecrets } from '../../src/text/secrets.ts';
import { syncReports } from '../../src/upkeep/sync/sync.ts';
import { brokenShop, shopAgent } from '../support/broken-shop.ts';
import { muster } from '../support/cli.ts';
import { councilReply } from '../support/council.ts';
import { debugReply, SYMPTOM } from '../support/debug.ts';
import { driveRun, driveToEnd, startRun, withEngine } from '../support/drive.ts';
import { goalAgent, goalRepo } from '../support/goal.ts';
import { implementAgent, shopWithPlan } from '../support/implement.ts';
import { pipelineAgent, plannedShop } from '../support/pipeline.ts';
import { planning } from '../support/planning.ts';
import { repoAt, tempDir } from '../support/repo.ts';
import { INJECTION, SKIPPED_ITEM, shop } from '../support/shop.ts';
import { addWorktree } from '../support/worktrees.ts';

const QUICK = 'review --quick';
const finds =
  (...findings) =>
  (job) =>
    job.agent === 'muster:reviewer' ? { findings } : undefined;
const withStore = (repo, work) => withEngine(repo, ({ store }) => work(store));
const sync = (repo, dryRun = false) =>
  withStore(repo, (store) => syncReports({ repo: Repository.open(repo.dir), store }, dryRun));
const loseStore = (repo) => rmSync(join(repo.dir, '.git/muster'), { recursive: true });
const dismiss = (repo, id) =>
  withStore(repo, (store) => decide(store, [id], { status: 'dismissed', reason: 'Ids are ours.', by: 'cli' }));
const copyBeside = (report) =>
  join(
    dirname(report),
    readdirSync(dirname(report)).find((name) => name.endsWith('.run.json')),
  );
const statuses = (repo, branch = 'feature/orders') =>
  withStore(repo, (store) =>
    store.findings
      .onBranch(branch)
      .map(({ id, line, status }) => `${id}:${line} ${status}`)
      .sort(),
  );
const NOTHING = { rebuilt: [], renumbered: [], moved: [], rendered: [], copied: [], lost: [], skipped: [], failed: [] };

function everything(repo) {
  return withStore(repo, (store) => ({
    runs: store.runs.all().map(({ id }) => runView(store, id)),
    events: store.events
      .latest(1000)
      .map(({ id, ...event }) => JSON.stringify(event))
      .sort(),
    coverage: store.reviews.coverageOf('feature/orders'),
  }));
}

function filesIn(folder) {
  const names = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return Object.fromEntries(
    names.map(({ parentPath, name }) => [join(parentPath, name), readFileSync(join(parentPath, name), 'utf8')]),
  );
}

test('a lost store comes back whole, with later decisions, and the next review is incremental', () => {
  const repo = shop();
  driveRun(repo, QUICK, finds(INJECTION, SKIPPED_ITEM));
  repo.write({ 'src/tax.js': 'export const tax = 1;\n' });
  driveRun(repo, QUICK);
  const map = driveRun(repo, 'map --no-agents').step.report;
  withEngine(repo, (engine) => engine.abandon(startRun(repo, `${QUICK} --full`).run, 'a test'));
  dismiss(repo, 'f1');
  withStore(repo, (store) => tick(store, 'r3', 'src/tax.js', true));
  const before = everything(repo);
  expect(before.runs.map(({ run }) => run.status)).toEqual(['abandoned', 'done', 'done', 'done']);
  expect(before.runs[1].map.ticked).toEqual(['src/tax.js']);

  loseStore(repo);
  rmSync(map);
  const files = filesIn(join(repo.dir, '.muster'));
  const dry = sync(repo, true);
  expect([everything(repo).runs, filesIn(join(repo.dir, '.muster'))]).toEqual([[], files]);
  expect(sync(repo)).toEqual(dry);
  expect(dry).toMatchObject({ renumbered: [], skipped: [], lost: [], rendered: [{ run: 'r3' }] });
  expect(everything(repo)).toEqual(before);
  expect(sync(repo)).toEqual(NOTHING);
  expect(repo.git('status', '--porcelain')).toBe('?? src/tax.js');

  repo.write({ 'src/fee.js': 'export const fee = eval(input);\n' });
  const next = driveRun(repo, QUICK, finds({ ...INJECTION, path: 'src/fee.js', line: 1, quote: 'eval(input)' }));
  expect(next.result).toMatchObject({ run: 'r5', round: 3, alreadyReviewed: ['src/orders.js', 'src/tax.js'] });
  expect(statuses(repo)).toEqual(['f1:4 dismissed', 'f2:9 open', 'f3:1 open']);
});

test('the verb sets a damaged store aside and rebuilds it, and makes no store where there is nothing', () => {
  const repo = shop();
  expect(muster(repo.dir, ['sync']).stdout).toBe('Nothing to do: the store and the reports agree.\n');
  expect(existsSync(join(repo.dir, '.git/muster/state.db'))).toBe(false);
  const { step } = driveRun(repo, QUICK, finds(INJECTION));
  rmSync(step.report);
  writeFileSync(join(repo.dir, '.git/muster/state.db'), 'not a database, '.repeat(500));
  const { code, stdout, stderr } = muster(repo.dir, ['sync']);
  expect([code, stderr]).toEqual([0, expect.stringMatching(/damaged-\d+\.\n$/)]);
  expect(stdout).toMatch(
    /^Rebuilt 1 run:\n {2}r1 review on feature\/orders\nWrote 1 missing report file:\n {2}r1: \.muster/,
  );
  expect(muster(repo.dir, ['show', '--json']).json).toMatchObject({
    run: 'r1',
    verdict: 'BLOCK',
    findings: [{ id: 'f1' }],
  });
});

test('ids that a new store gave out again are changed, a finding found twice is one, and the order of time holds', () => {
  const repo = shop();
  driveRun(repo, QUICK, finds(INJECTION, SKIPPED_ITEM));
  dismiss(repo, 'f2');
  loseStore(repo);
  driveRun(repo, QUICK, finds(SKIPPED_ITEM));
  expect(sync(repo).renumbered).toEqual([
    { from: 'f1', to: 'f3' },
    { from: 'f2', to: 'f1' },
    { from: 'r1', to: 'r2' },
  ]);
  expect(statuses(repo)).toEqual(['f1:9 dismissed', 'f3:4 open']);
  const merged = everything(repo);
  expect(merged.runs.map(({ run, reviews, jobs }) => [run.id, reviews[0].isLatest, jobs[0].id.slice(0, 3)])).toEqual([
    ['r1', true, 'r1.'],
    ['r2', false, 'r2.'],
  ]);
  expect(merged.runs[1].reviews[0].result.findings).toMatchObject([{ id: 'f3', firstRun: 'r2' }, { id: 'f1' }]);
  expect(sync(repo)).toEqual(NOTHING);
  loseStore(repo);
  expect(sync(repo).renumbered).toEqual([]);
  expect(everything(repo)).toEqual(merged);
});

test('a store that was lost twice, and a copy that turns up late, lose nothing', () => {
  const repo = shop();
  driveRun(repo, QUICK, finds(INJECTION));
  const late = copyBeside(driveRun(repo.commit({ 'a.js': 'a();\n' }), QUICK).step.report);
  dismiss(repo, 'f1');
  loseStore(repo);
  const other = addWorktree(repo, 'other').commit({ 'b.js': 'eval(b);\n' });
  driveRun(other, QUICK, finds({ ...INJECTION, path: 'b.js', line: 1, quote: 'eval(b)' }));
  loseStore(repo);
  renameSync(late, `${late}.away`);
  expect(sync(repo).rebuilt.map(({ run, branch }) => `${run} ${branch}`)).toEqual(['r1 feature/orders', 'r2 other']);
  expect([statuses(repo), statuses(repo, 'other')]).toEqual([['f1:4 open'], ['f2:1 open']]);
  renameSync(`${late}.away`, late);
  expect(sync(repo).renumbered).toEqual([{ from: 'r2', to: 'r3' }]);
  expect(statuses(repo)).toEqual(['f1:4 dismissed']);
  expect(withStore(repo, (store) => store.runs.all().map(({ id }) => id))).toEqual(['r2', 'r3', 'r1']);

  repo.git('worktree', 'remove', '--force', other.dir);
  expect(sync(repo)).toEqual({
    ...NOTHING,
    lost: [expect.objectContaining({ run: 'r2', why: expect.stringContaining('worktree is gone') })],
  });
  expect(existsSync(other.dir)).toBe(false);
});

test.each(['kept', 'lost', 'without copies'])('a clone that has moved is followed, with its store %s', (state) => {
  const repo = shop();
  const { report } = driveRun(repo, QUICK, finds(INJECTION)).step;
  if (state === 'lost') loseStore(repo);
  if (state === 'without copies') rmSync(copyBeside(report));
  rmSync(join(dirname(report), 'context.md'));
  const moved = repoAt(join(tempDir(), 'renamed'));
  cpSync(repo.dir, moved.dir, { recursive: true });
  const there = report.replace(repo.dir, moved.dir);
  expect(sync(moved)).toMatchObject({
    moved: [{ from: repo.dir, to: moved.dir }],
    rendered: [{ path: join(dirname(there), 'context.md') }],
  });
  expect(withStore(moved, (store) => store.runs.latestIn(moved.dir).outcome.report)).toBe(there);
  expect(existsSync(join(dirname(report), 'context.md'))).toBe(false);
  expect(sync(moved)).toEqual(NOTHING);
});

test('bad copies are named and left alone, and the rest goes on', () => {
  const repo = shop();
  const good = copyBeside(driveRun(repo, QUICK, finds(INJECTION)).step.report);
  const text = readFileSync(good, 'utf8');
  const { copy } = JSON.parse(text);
  const [review] = copy.reviews;
  const other = { ...copy, run: { ...copy.run, startedAt: 5 } };
  const bad = {
    cut: [text.slice(0, 300), 'not a whole JSON object'],
    edited: [text.replace('"open"', '"dismissed"'), 'checksum'],
    newer: [text.replace('"format":1', '"format":2'), 'newer Muster'],
    huge: ['', 'over 64 MB'],
    deep: [`{"format":1,"root":"/","copy":${'['.repeat(1e5)}${']'.repeat(1e5)}}`, 'nested too deeply'],
    astray: [copyText({ ...other, reviews: [{ ...review, folder: tempDir() }] })(repo.dir), 'no report folder'],
    hollow: [
      copyText({ ...other, reviews: [{ ...review, result: { ...review.result, files: null } }] })(repo.dir),
      'damaged',
    ],
  };
  const pathOf = (name) => join(dirname(good), `${name}.run.json`);
  for (const [name, [content]] of Object.entries(bad)) writeFileSync(pathOf(name), content);
  truncateSync(pathOf('huge'), 65 * 2 ** 20);
  loseStore(repo);
  const { rebuilt, skipped } = sync(repo);
  expect(rebuilt.map(({ run, from }) => [run, from])).toEqual([['r1', good]]);
  expect(Object.fromEntries(skipped.map(({ path, why }) => [path, why]))).toEqual(
    Object.fromEntries(Object.entries(bad).map(([name, [, why]]) => [pathOf(name), expect.stringContaining(why)])),
  );
  expect(readFileSync(pathOf('newer'), 'utf8')).toBe(bad.newer[0]);
  expect(statuses(repo)).toEqual(['f1:4 open']);
  writeFileSync(good, bad.cut[0]);
  expect(sync(repo).copied).toEqual([{ run: 'r1', path: good }]);
});

test('a copy that came through git is never imported, even once it is no longer tracked', () => {
  const repo = shop();
  const copy = copyBeside(driveRun(repo, QUICK, finds(INJECTION)).step.report);
  loseStore(repo);
  const refused = { ...NOTHING, skipped: [{ path: copy, why: expect.stringContaining('git tracks it') }] };
  repo.git('add', '--force', copy);
  expect(sync(repo)).toEqual(refused);
  repo.git('commit', '-qm', 'Plant a copy');
  repo.git('reset', '-q', 'HEAD^');
  expect(sync(repo)).toEqual(refused);
});

test('a run that was unfinished comes back as abandoned, with its review, and has no step to take', () => {
  const repo = brokenShop();
  const { step } = driveRun(repo, 'review --quick --fix --yes', shopAgent());
  expect(step.step).toBe('exec');
  loseStore(repo);
  sync(repo);
  expect(withEngine(repo, (engine) => engine.next('r1'))).toMatchObject({
    step: 'done',
    summary: expect.stringContaining('cannot be resumed'),
  });
  expect(withStore(repo, (store) => [store.runs.effectTexts('r1'), store.reviews.ofRun('r1').length])).toEqual([[], 1]);
});

test('a file that exists is left as it is, and its ticks outlive it', () => {
  const repo = shop();
  const { report } = driveRun(repo, 'map --no-agents').step;
  const ticked = readFileSync(report, 'utf8').replace('[ ]', '[x]');
  writeFileSync(report, `${ticked}My notes.\n`);
  rmSync(join(dirname(report), 'topology.md'));
  expect(sync(repo).rendered).toEqual([{ run: 'r1', path: join(dirname(report), 'topology.md') }]);
  expect(readFileSync(report, 'utf8')).toBe(`${ticked}My notes.\n`);
  rmSync(join(repo.dir, '.muster'), { recursive: true });
  sync(repo);
  expect([readFileSync(report, 'utf8'), repo.git('status', '--porcelain')]).toEqual([ticked, '']);
});

function reviewed(repo) {
  driveRun(repo, QUICK, shopAgent());
  return repo;
}

const WORKFLOWS = [
  ['audit --no-agents', () => shop().commit({ 'CLAUDE.md': 'See `src/gone.js`.\n' })],
  ['council "the total is wrong"', brokenShop, councilReply],
  [
    'review --quick --all',
    () => {
      const repo = shop();
      addWorktree(repo, 'other').commit({ 'b.js': 'b();\n' });
      return repo;
    },
  ],
];
const SLOW_WORKFLOWS = [
  ['goal plan.md --yes', goalRepo, goalAgent()],
  [`debug ${SYMPTOM}`, brokenShop, debugReply],
  ['resolve --yes', () => reviewed(brokenShop()), shopAgent()],
  ['implement plan.md --yes', shopWithPlan, implementAgent()],
  ['pipeline plan.md --yes', plannedShop, pipelineAgent()],
  ['self-review --simplify-only', () => brokenShop({ committed: false }), () => ({ summary: 'Nothing to simplify.' })],
];

async function comesBack(command, make, agent?) {
  const repo = make();
  const { step } = await driveToEnd(repo, command, agent, ({ options }) => options.at(-1));
  const text = readFileSync(step.report, 'utf8');
  const state = () => [repo.git('status', '--porcelain'), repo.git('for-each-ref'), repo.git('worktree', 'list')];
  const reports = () =>
    Object.entries(filesIn(join(repo.dir, '.muster'))).filter(
      ([path]) => /\.md$/.test(path) && !/\/(jobs|knowledge)\//.test(path),
    );
  const before = [state(), reports()];
  for (const [path] of before[1]) rmSync(path);
  expect(sync(repo)).toMatchObject({ lost: [], failed: [] });
  expect([state(), reports()]).toEqual(before);

  // As a release before copies stored it.
  withStore(repo, (store) => store.notes.delete(`reports:${step.run}`));
  for (const path of [
    step.report,
    ...Object.keys(filesIn(dirname(step.report))).filter((path) => path.endsWith('.run.json')),
  ])
    rmSync(path);
  expect(sync(repo)).toMatchObject({
    lost: [],
    rendered: [{ path: step.report }],
    copied: expect.arrayContaining([expect.objectContaining({ run: step.run })]),
  });
  expect([state(), reports()]).toEqual(before);

  loseStore(repo);
  rmSync(step.report);
  expect(sync(repo).skipped).toEqual([]);
  expect(readFileSync(step.report, 'utf8')).toBe(text);
}

test.for(WORKFLOWS)('the report of `%s` comes back from the store, a replay and a copy', (args) => comesBack(...args));
test.for(SLOW_WORKFLOWS)(
  'the report of `%s` comes back from the store, a replay and a copy',
  { tags: ['slow'] },
  (args) => comesBack(...args),
);

test('a plan comes back on its own branch, unless git has it, and an older one is said to be lost', async () => {
  const repo = shop();
  const { report, run } = (await driveToEnd(repo, 'plan add a discount --yes', planning())).step;
  const text = readFileSync(report, 'utf8');
  rmSync(report);
  repo.git('checkout', '-q', 'main');
  expect(sync(repo).lost).toMatchObject([{ why: expect.stringContaining('written on feature/orders') }]);
  repo.git('checkout', '-q', '-');
  sync(repo);
  expect(readFileSync(report, 'utf8')).toBe(text);
  repo.commit().git('rm', '-q', report);
  expect(sync(repo)).toEqual(NOTHING);
  repo.git('reset', '-q', '--hard', 'HEAD^');
  withStore(repo, (store) => store.notes.delete(`reports:${run}`));
  expect(sync(repo).lost).toMatchObject([{ run, why: expect.stringContaining('does not hold enough') }]);
});

test('a secret that was typed into a report is masked in the store, and nothing else changes', () => {
  const repo = shop();
  const folder = dirname(driveRun(repo, 'review --no-agents').step.report);
  const secret = ['ghp', 'k3Jd9Qw7Lm2Xv8Bn4Zt6Rp1Hs5Yc0Fg7Ua9E'].join('_');
  const reports = (word) => ({
    'notes.md': `Use ${word}.\r\n`,
    'cut.json': `{"note": "${word}`,
    'tool.sarif': `{ "id": 12345678901234567890, "name": "\\u00e9",\n\t"note": "see\\n${word}" }\n`,
  });
  for (const [name, text] of Object.entries(reports(secret))) writeFileSync(join(folder, name), text);
  writeFileSync(join(folder, 'wide.txt'), `\ufeffUse ${secret}.`, 'utf16le');
  const kept = withStore(repo, (store) => {
    keepReports(store, store.runs.get('r1'));
    return keptReports(store, 'r1').map(({ path, text }) => [basename(path), text]);
  });
  const masked = maskSecrets(secret);
  expect(masked).not.toBe(secret);
  expect(Object.fromEntries(kept)).toMatchObject({ ...reports(masked), 'wide.txt': `Use ${masked}.` });
});

test('no report is written through a link', () => {
  const repo = shop();
  const outside = tempDir();
  const { report } = driveRun(repo, QUICK).step;
  symlinkSync(join(outside, 'draft'), `${report}.${process.pid}.tmp`);
  writeReportFiles(dirname(report), { 'review-summary.md': '' });
  mkdirSync(join(repo.dir, '.muster/maps'));
  for (const kind of ['reviews', 'maps']) {
    rmSync(join(repo.dir, '.muster', kind, 'feature-orders'), { recursive: true, force: true });
    symlinkSync(outside, join(repo.dir, '.muster', kind, 'feature-orders'));
  }
  for (const command of ['review --no-agents', 'map --no-agents']) {
    expect(() => driveRun(repo, command)).toThrow(/feature-orders is a symbolic link/);
  }
  expect(sync(repo).failed[0].why).toContain('symbolic link');
  expect(readdirSync(outside)).toEqual([]);
});
