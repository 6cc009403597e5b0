import { chmodSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { decide } from '../../src/findings/decide.ts';
import { Repository } from '../../src/git/repository.ts';
import { Store } from '../../src/store/store.ts';
import { WORKFLOWS } from '../../src/workflows/catalog.ts';
import {
  BROKEN,
  brokenShop,
  FALSE_ALARM,
  FIRST_ITEM,
  FIXES,
  MENDED,
  shopAgent,
  TENFOLD_DISCOUNT,
  testOf,
  verifierReply,
} from '../support/broken-shop.ts';
import { driveRun, driveToEnd, startMuster, withEngine } from '../support/drive.ts';
import { cleanEnv } from '../support/repo.ts';
import { findingsIn } from '../support/script.ts';

const TOTAL = 'src/total.js';
const GOOD = FIXES[FIRST_ITEM.title];
const PLAIN = { decision: 'standard-fix', reason: 'It starts at 0.', write: { [TOTAL]: MENDED[TOTAL] } };
const BOTH = [FIRST_ITEM, TENFOLD_DISCOUNT];

/** Without npm, which would double the time of each gate. */
async function reviewed(findings = [FIRST_ITEM], { test = 'node --test', files = {}, ...options } = {}) {
  const config = { '.muster/config.toml': `[gates]\ntest = "${test}"\n` };
  const repo = brokenShop({ ...options, files: { ...config, ...files } });
  await driveToEnd(repo, 'review --team quality:2', shopAgent({ findings }));
  return repo;
}

/** `fix` is what the resolver does about the total. `other` may answer any job in the usual agent's place. */
function agentWith(fix = GOOD, other = () => undefined) {
  return (job) => other(job) ?? shopAgent({ fixes: { ...FIXES, [FIRST_ITEM.title]: fix } })(job);
}

const findingOf = (repo, { title }) =>
  withEngine(repo, ({ store }) => store.findings.onBranch(repo.git('branch', '--show-current'))).find(
    (each) => each.title === title,
  );
const stateOf = (repo) => [repo.git('rev-parse', 'HEAD'), repo.git('status', '--porcelain'), repo.git('diff')];
const names = ({ jobs }) => [...new Set(jobs.map(({ name }) => name))];
const summaryOf = ({ step }) => readFileSync(step.report, 'utf8');
/** The files of each commit since `from`, without the one that records pitfalls. */
const commitsSince = (repo, from) =>
  repo
    .git('rev-list', '--reverse', `${from}..`)
    .split('\n')
    .filter(Boolean)
    .map((id) => repo.git('show', '--format=', '--name-only', id).split('\n'))
    .filter(([path]) => !path.startsWith('.muster/'));

describe('a resolve that goes well', () => {
  it('commits each proven batch alone, settles a false positive, and leaves a branch that is approved', async () => {
    const repo = await reviewed([...BOTH, FALSE_ALARM]);
    const [head] = stateOf(repo);
    const simpler =
      'export const total = (items) => items.reduce((sum, { price, count }) => sum + price * count, 0);\n';
    const run = await driveToEnd(
      repo,
      'resolve',
      agentWith(GOOD, ({ name }) => {
        if (name === 'resolver-1') repo.write({ 'notes.md': 'mine\n' });
        return name === 'simplifier' ? { summary: 'One expression.', write: { [TOTAL]: simpler } } : undefined;
      }),
    );
    expect(names(run)).toEqual(['resolver-1', 'resolver-2', 'verifier-1', 'verifier-2', 'simplifier']);
    expect(run.step).toMatchObject({ verdict: null, ok: true });
    expect(commitsSince(repo, head)).toEqual([
      ['src/discount.js', 'test/percent.test.js'],
      [TOTAL, 'test/first-item.test.js'],
      [TOTAL],
    ]);
    expect(repo.git('status', '--porcelain')).toBe('?? notes.md');
    expect(run.step.summary).toContain('notes.md');
    expect([...BOTH, FALSE_ALARM].map((each) => findingOf(repo, each).status)).toEqual([
      'fixed',
      'fixed',
      'false-positive',
    ]);
    expect(summaryOf(run)).toContain("throw new RangeError('percent')");
    expect(readdirSync(dirname(run.step.report)).filter((name) => name.endsWith('.patch'))).toEqual([]);
    expect((await driveToEnd(repo, 'review', shopAgent())).step.verdict).toBe('APPROVED');
  });

  it('leaves fixes to uncommitted work uncommitted, with a checkpoint of that work', async () => {
    const repo = await reviewed([FIRST_ITEM], { committed: false });
    repo.git('add', TOTAL);
    const [head] = stateOf(repo);
    const { step } = await driveToEnd(repo, 'resolve', agentWith());
    expect([repo.git('rev-parse', 'HEAD'), repo.read(TOTAL)]).toEqual([head, MENDED[TOTAL]]);
    expect(`${repo.git('show', `:${TOTAL}`)}\n`).toBe(BROKEN[TOTAL]);
    const [{ commit }] = withEngine(repo, ({ store }) => store.checkpoints.in(repo.dir));
    expect(`${repo.git('show', `${commit}:${TOTAL}`)}\n`).toBe(BROKEN[TOTAL]);
    expect(step.summary).toMatch(/left uncommitted.*src\/total\.js/);
    expect(findingOf(repo, FIRST_ITEM).status).toBe('fixed');
  });

  it('does not commit a fix that imports uncommitted work, and says that no gate validated it', async () => {
    const repo = await reviewed([FIRST_ITEM], { test: '' });
    repo.write({ 'src/first.js': 'export const FIRST = 0;\n' });
    const [head] = stateOf(repo);
    const write = { [TOTAL]: `import { FIRST } from './first.js';\n${MENDED[TOTAL].replace('i = 0', 'i = FIRST')}` };
    const run = await driveToEnd(repo, 'resolve', agentWith({ ...PLAIN, write }));
    expect([repo.git('rev-parse', 'HEAD'), repo.read(TOTAL)]).toEqual([head, write[TOTAL]]);
    expect(run.step.summary).toMatch(/left uncommitted.*src\/first\.js/);
    expect(run.step.summary).toContain('nothing was validated');
    expect(names(run)).not.toContain('simplifier');
  });

  it('commits nothing on a protected branch, and drops a simplification that breaks a gate', async () => {
    const repo = brokenShop({ committed: false, files: { '.muster/config.toml': '[gates]\ntest = "node --test"\n' } });
    repo.git('checkout', '-q', 'main');
    await driveToEnd(repo, 'review --team quality:2', shopAgent({ findings: [FIRST_ITEM] }));
    const [head] = stateOf(repo);
    const broken = { summary: 'Shorter.', write: { [TOTAL]: 'export const total = () => 0;\n' } };
    const { step } = await driveToEnd(
      repo,
      'resolve',
      agentWith(GOOD, ({ name }) => (name === 'simplifier' ? broken : undefined)),
    );
    expect([repo.git('rev-parse', 'HEAD'), repo.read(TOTAL)]).toEqual([head, MENDED[TOTAL]]);
    expect(step.summary).toMatch(/main is a protected branch.*change was dropped/s);
  });

  it('asks before a resolver gets another file', async () => {
    const repo = await reviewed([FIRST_ITEM], { test: '' });
    const [head] = stateOf(repo);
    const { id } = findingOf(repo, FIRST_ITEM);
    const asking = {
      decisions: [{ finding: id, decision: 'blocked', reason: 'It needs a helper.' }],
      needs: ['src/sum.js'],
    };
    const fix = { ...PLAIN, write: { ...PLAIN.write, 'src/sum.js': 'export {};\n' } };
    const agent = agentWith(fix, ({ name }) => (name === 'resolver-1' ? asking : undefined));
    const refused = await driveToEnd(repo, 'resolve', agent, () => 'no');
    expect([names(refused), refused.step.ok]).toEqual([['resolver-1'], false]);
    const run = await driveToEnd(repo, 'resolve', agent, ({ options }) => options[0]);
    expect(run.questions).toEqual([expect.stringContaining('src/sum.js')]);
    expect(commitsSince(repo, head)).toEqual([['src/sum.js', TOTAL]]);
    expect(existsSync(join(dirname(run.step.report), 'resolution-summary-1.md'))).toBe(true);
  });
});

describe('a fix that does not hold', () => {
  // One review serves them all, since each must leave things as they were.
  const failing = testOf('total', 'total', 'equal(total([{ price: 1, count: 1 }]), 1)');
  let shared;
  const shop = () => {
    shared ??= reviewed([FIRST_ITEM], { files: { 'test/basket.test.js': failing } });
    return shared;
  };
  const writing = (files) => ({ ...PLAIN, write: { ...PLAIN.write, ...files } });
  const idle = { 'test/first-item.test.js': testOf('total', 'total', 'equal(total([]), 0)') };
  const alarm = {
    decision: 'false-positive',
    reason: 'Fine.',
    evidence: { path: TOTAL, line: 2, quote: 'let sum = 0;' },
  };

  it.each([
    ['only claims success', { ...PLAIN, write: {} }, /no file in its scope changed/],
    ['breaks a test', writing({ [TOTAL]: MENDED[TOTAL].replace('sum = 0', 'sum = 7') }), /new failure/],
    ['deletes the failing test', writing({ 'test/basket.test.js': null }), /was deleted/],
    ['skips the failing test', writing({ 'test/basket.test.js': failing.replace('test(', 'test.skip(') }), /skipped/],
    ['offers a test that passes anyway', { ...GOOD, write: { ...GOOD.write, ...idle } }, /passes without the fix/],
    ['offers no test for a careful fix', { ...PLAIN, decision: 'careful-fix' }, /names no regression test/],
    ['leaves a conflict', writing({ [TOTAL]: `<<<<<<< a\n${MENDED[TOTAL]}=======\n>>>>>>> b\n` }), /conflict/i],
    ['does not convince the verifier', writing({ [TOTAL]: `// Fixed.\n${BROKEN[TOTAL]}` }), /still stands/],
    ['calls a true finding false', alarm, /still stands/],
  ])('leaves the finding open and the branch as it was when the resolver %s', async (_, fix, why) => {
    const repo = await shop();
    const before = stateOf(repo);
    const doubting = (job) => (job.name.startsWith('verifier') ? verifierReply(job, false) : undefined);
    const run = await driveToEnd(repo, 'resolve', agentWith(fix, doubting));
    expect(stateOf(repo)).toEqual(before);
    expect(run.step).toMatchObject({ verdict: 'CHANGES_REQUESTED', ok: false, summary: expect.stringMatching(why) });
    expect(findingOf(repo, FIRST_ITEM).status).toBe('open');
    expect(run.jobs.find(({ name }) => name === 'resolver-1-2').text).toMatch(why);
    if (Object.keys(fix.write ?? {}).length > 0) {
      repo.git('apply', '--check', join(dirname(run.step.report), `${run.step.run}.resolver-1-2.patch`));
    }
  });

  it('sends back invented evidence, and does not approve for a deferral', async () => {
    const repo = await reviewed([TENFOLD_DISCOUNT], { test: '' });
    const { id: finding } = findingOf(repo, TENFOLD_DISCOUNT);
    const invented = { ...alarm, evidence: { path: TOTAL, line: 1, quote: 'validateEverything(items)' } };
    const turns = [invented, { decision: 'deferred', reason: 'Prices need a redesign.' }];
    const run = await driveToEnd(repo, 'resolve', ({ turn }) => ({ decisions: [{ finding, ...turns[turn] }] }));
    expect(run.jobs[1].heard).toContain('validateEverything');
    expect(run.step).toMatchObject({ verdict: 'BLOCK', ok: false });
    expect(findingOf(repo, TENFOLD_DISCOUNT).status).toBe('deferred');
  });

  it('proves a fix again when the one beneath it is refused', { tags: ['slow'] }, async () => {
    const repo = await reviewed(BOTH);
    const before = stateOf(repo);
    const leaning = `import { discounted } from './discount.js';\n${MENDED[TOTAL].replace('i = 0', 'i = discounted(50, 20) === 40 ? 0 : 1')}`;
    const run = await driveToEnd(
      repo,
      'resolve',
      agentWith(GOOD, (job) => {
        const giveUp = { decision: 'blocked', reason: 'No other way.' };
        if (/^resolver-\d-2$/.test(job.name))
          return { decisions: findingsIn(job.text).map((finding) => ({ finding, ...giveUp })) };
        if (job.name === 'resolver-2') return agentWith({ ...GOOD, write: { ...GOOD.write, [TOTAL]: leaning } })(job);
        return job.name.startsWith('verifier-1') ? verifierReply(job, false) : undefined;
      }),
    );
    expect(names(run)).toContain('verifier-2');
    expect(run.jobs.find(({ name }) => name === 'resolver-2-2').text).toContain('first-item.test.js');
    expect(stateOf(repo)).toEqual(before);
    expect(run.step).toMatchObject({ verdict: 'BLOCK', ok: false });
  });

  it('refuses the later of two fixes that conflict, and one that a git hook refuses', { tags: ['slow'] }, async () => {
    const repo = await reviewed(BOTH, { test: '' });
    const [head] = stateOf(repo);
    repo.write({
      '.git/hooks/pre-commit':
        '#!/bin/sh\ngit diff --cached --quiet -- src/total.js && exit\necho "// tidy" >> src/total.js\necho untidy\nexit 1\n',
    });
    chmodSync(join(repo.dir, '.git/hooks/pre-commit'), 0o755);
    const conflicts = [{ finding: findingOf(repo, TENFOLD_DISCOUNT).id, reason: 'Both round the price.' }];
    const clashing = (job) => (job.name === 'verifier-2' ? { ...verifierReply(job), conflicts } : undefined);
    const run = await driveToEnd(repo, 'resolve', agentWith(PLAIN, clashing));
    expect(run.jobs.find(({ name }) => name === 'resolver-2-2').text).toContain('Both round the price.');
    expect(run.step.summary).toContain('untidy');
    expect(commitsSince(repo, head)).toEqual([['src/discount.js', 'test/percent.test.js']]);
    expect(repo.git('status', '--porcelain')).toBe('');
  });

  it('skips the batches that depend on it', async () => {
    const repo = await reviewed([FIRST_ITEM], { test: '' });
    const first = findingOf(repo, FIRST_ITEM);
    withEngine(repo, ({ store }) => {
      for (let more = 0; more < 5; more++)
        store.findings.save('feature/prices', { ...first, id: store.findings.nextId() });
    });
    const run = await driveToEnd(repo, 'resolve', agentWith({ ...PLAIN, write: {} }));
    expect(names(run)).toEqual(['resolver-1', 'resolver-1-2']);
    expect(run.step.summary).toContain('5 not fixed, 1 skipped');
  });
});

describe('while a resolve runs', () => {
  it("keeps the user's edit to a file of a batch, and their dismissal of a finding", async () => {
    const repo = await reviewed(BOTH, { test: '' });
    const mine = `// Mine.\n${BROKEN[TOTAL]}`;
    const { id } = findingOf(repo, TENFOLD_DISCOUNT);
    const meddling = ({ name }) => {
      if (name !== 'verifier-2') return;
      repo.write({ [TOTAL]: mine });
      withEngine(repo, ({ store }) => decide(store, [id], { status: 'dismissed', reason: 'Intended.', by: 'cli' }));
    };
    const { step } = await driveToEnd(repo, 'resolve', agentWith(GOOD, meddling));
    expect([repo.read(TOTAL), repo.git('status', '--porcelain')]).toEqual([mine, ` M ${TOTAL}`]);
    expect(BOTH.map((each) => findingOf(repo, each).status)).toEqual(['open', 'dismissed']);
    expect(step.summary).toContain('1 blocked');
  });

  it('passes no fix once a test outside every scope is gone, and leaves that deletion', async () => {
    const repo = await reviewed();
    const [head] = stateOf(repo);
    const fix = { ...PLAIN, write: { ...PLAIN.write, 'test/discount.test.js': null } };
    const { step } = await driveToEnd(repo, 'resolve', agentWith(fix));
    expect(stateOf(repo).slice(0, 2)).toEqual([head, ' D test/discount.test.js']);
    expect(step).toMatchObject({ ok: false, summary: expect.stringContaining('test/discount.test.js was deleted') });
  });

  it('can lose the result of every exec step, and still commits once and keeps unrelated work', {
    tags: ['slow'],
  }, async () => {
    const repo = await reviewed(BOTH, { test: '' });
    repo.write({ 'notes.md': 'staged\n' }).git('add', 'notes.md');
    repo.write({ 'notes.md': 'newer\n' });
    const [head, status] = stateOf(repo);
    const repository = Repository.open(repo.dir);
    const store = Store.open(repository.commonDir);
    const engine = new Engine({ repo: repository, store }, WORKFLOWS);
    let { step } = driveRun(repo, 'resolve', agentWith());
    while (step.step === 'exec') {
      // The work without its record is what a kill at the step's last moment leaves.
      await engine.replay(step.run).commands[0].work();
      await engine.execute(step.run);
      const next = engine.next(step.run);
      if (next.phase === 'verify') expect(stateOf(repo).slice(0, 2)).toEqual([head, status]);
      step = driveRun(repo, next, agentWith()).step;
    }
    store.close();
    expect(step.ok).toBe(true);
    expect(commitsSince(repo, head)).toHaveLength(2);
    expect([repo.git('status', '--porcelain'), repo.git('show', ':notes.md')]).toEqual([status, 'staged']);
  });

  it('survives a kill during the gates, and another just after the commit', async () => {
    // Ends the process that this test names, once.
    const kill = '#!/bin/sh\n[ -f .git/victim ] || exit 0\nkill -9 "$(cat .git/victim)"\nrm .git/victim\n';
    const repo = await reviewed([FIRST_ITEM], { test: 'sh .git/hooks/post-commit && node --test' });
    repo.write({ '.git/hooks/post-commit': kill, 'notes.md': 'mine\n' });
    chmodSync(join(repo.dir, '.git/hooks/post-commit'), 0o755);
    const [head, status] = stateOf(repo);
    const execute = async ({ run }, dies) => {
      const { child, result } = startMuster(repo.dir, ['exec', run], cleanEnv());
      if (dies) repo.write({ '.git/victim': `${child.pid}` });
      expect((await result).code === null).toBe(dies);
      return driveRun(repo, 'resolve', agentWith(PLAIN)).step;
    };
    let { step } = driveRun(repo, 'resolve', agentWith(PLAIN));
    // The baseline, the proof twice, and the commit.
    for (const dies of [false, true, false, true]) step = await execute(step, dies);
    expect([commitsSince(repo, head), findingOf(repo, FIRST_ITEM).status]).toEqual([[[TOTAL]], 'open']);
    const resumed = await driveToEnd(repo, 'resolve', agentWith(PLAIN));
    expect([resumed.step.run, resumed.step.ok, names(resumed)]).toEqual([step.run, true, ['simplifier']]);
    expect([commitsSince(repo, head), repo.git('status', '--porcelain')]).toEqual([[[TOTAL]], status]);
    expect(findingOf(repo, FIRST_ITEM).status).toBe('fixed');
  });
});
