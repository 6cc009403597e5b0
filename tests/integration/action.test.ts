import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ACTION, actionsOf } from '../support/action.ts';
import { agentCli } from '../support/agent-cli.ts';
import { clientEnv } from '../support/claude.ts';
import { muster } from '../support/cli.ts';
import { driveRun, withEngine } from '../support/drive.ts';
import { startGitHub } from '../support/github.ts';
import { makeRepo, repoAt, tempDir } from '../support/repo.ts';
import { INJECTION, ORDERS, SKIPPED_ITEM } from '../support/shop.ts';

const TEAM = '--team principal:1,security:1,quality:1';
const FINDERS = {
  'security-1': { findings: [INJECTION] },
  'principal-1': { findings: [SKIPPED_ITEM, INJECTION] },
  'quality-1': { findings: [SKIPPED_ITEM] },
};

function changed(cli, config = '') {
  return makeRepo({ '.muster/config.toml': config + cli.config })
    .branch('orders')
    .commit({ 'src/orders.js': ORDERS });
}

function pullRequest(cli) {
  const repo = changed(cli);
  const github = startGitHub(repo, { login: 'github-actions[bot]' });
  const pull = github.openPull({ fork: 'them/shop' });
  const push = () => repo.git('push', '-qf', github.bare.dir, 'HEAD:refs/pull/1/head');
  return { repo, github, push, workflowRun: actionsOf(github, clientEnv(), pull) };
}

function cloneOf(repo) {
  const clone = repoAt(tempDir());
  clone.git('clone', '-q', '--no-local', '--single-branch', '-b', 'main', repo.dir, '.');
  return clone;
}

const essence = ({ verdict, findings }) => ({ verdict, findings: findings.map(({ revision: _, ...rest }) => rest) });

describe('the Action', () => {
  it('puts no expression into a script, and uses every input', () => {
    const { steps } = ACTION.runs;
    expect(steps.filter(({ run }) => run?.includes('${{'))).toEqual([]);
    const used = JSON.stringify(steps).match(/(?<=inputs\.)[\w-]+/g);
    expect(new Set(used)).toEqual(new Set(Object.keys(ACTION.inputs)));
  });

  it('reviews, posts and fails, and after a push reads only what is new and repeats no comment', async () => {
    const cli = agentCli({ 'principal-1': { findings: [INJECTION] } });
    const { repo, github, push, workflowRun } = pullRequest(cli);
    const args = '--quick --team principal:1';
    const first = await workflowRun()({ args });
    expect(first, first.log).toMatchObject({ code: 1, outputs: { verdict: 'BLOCK' } });
    expect(cli.saw('principal-1')).toMatch(/^token=$/m);
    expect(first.summary).toContain(INJECTION.title);
    expect(JSON.parse(first.sarif).runs[0].results).toMatchObject([{ level: 'error' }]);
    expect(github.state().comments).toMatchObject([{ path: 'src/orders.js', line: 4 }]);

    repo.commit({ 'src/more.js': 'export const more = 1;\n' });
    push();
    cli.reply({ 'principal-1': {} });
    const second = await workflowRun()({ args, 'fail-on': 'never' });
    expect(second, second.log).toMatchObject({
      code: 0,
      review: { round: 2, verdict: 'BLOCK', findings: [{ id: 'f1' }] },
    });
    expect(cli.heard('principal-1').match(/^### ".*"/gm)).toEqual(['### "src/more.js"']);
    expect(github.state()).toMatchObject({ comments: { length: 1 }, issueComments: { length: 1 } });
  });

  it('gives the findings of one machine over three slices, and INCOMPLETE when one is lost', {
    tags: ['slow'],
  }, async () => {
    const cli = agentCli(FINDERS);
    const { github, workflowRun } = pullRequest(cli);
    const alone = await actionsOf(github, clientEnv(), { number: 1 })()({ args: TEAM, post: 'false' });
    expect(alone.log).toMatch(/^::error .*file=src\/orders\.js/m);
    expect(github.writes()).toEqual([]);

    const matrix = async (slices, args) => {
      const job = workflowRun();
      const planned = await job({ stage: 'plan', args });
      expect(planned.code, planned.log).toBe(0);
      for (const slice of slices) expect((await job({ stage: 'slice', slice })).code).toBe(0);
      return job({ stage: 'gather' });
    };
    const spread = await matrix(['1/3', '2/3', '3/3'], TEAM);
    expect(spread.code, spread.log).toBe(1);
    expect(essence(spread.review)).toEqual(essence(alone.review));
    expect(github.state().comments).toHaveLength(2);

    const calls = cli.calls().length;
    expect(await matrix(['1/3'], TEAM)).toMatchObject({ code: 1, review: { run: null, verdict: 'BLOCK' } });
    expect(cli.calls()).toHaveLength(calls);
    const lossy = await matrix(['1/3', '3/3'], `${TEAM} --full`);
    expect(lossy.review.failed).toMatchObject([{ reason: 'its slice brought no report' }]);
  });

  it('stops at its budget, and fails as INCOMPLETE', async () => {
    const cli = agentCli();
    const job = await pullRequest(cli).workflowRun()({ args: `--quick ${TEAM}`, budget: '1', post: 'false' });
    expect(job, job.log).toMatchObject({ code: 1, outputs: { verdict: 'INCOMPLETE' } });
    expect(cli.calls()).toHaveLength(1);
  });

  it('refuses an event with no pull request', async () => {
    const { code, log } = await actionsOf({ env: {}, bare: {}, repository: 'acme/shop' }, clientEnv(), undefined)()();
    expect([code, log]).toEqual([2, expect.stringContaining('This event has no pull request')]);
  });
});

describe('saved state', () => {
  it('takes an unfinished run to another folder, where its post is still due', () => {
    const repo = changed(agentCli());
    const { step } = driveRun(repo, 'review --quick --team principal:1 --post', () => ({ findings: [INJECTION] }));
    expect(step.step).toBe('exec');
    const [folder, clone] = [tempDir(), cloneOf(repo)];
    muster(repo.dir, ['state', 'save', folder]);
    muster(clone.dir, ['state', 'restore', folder]);
    expect(withEngine(clone, (engine) => engine.next('r1'))).toEqual(step);
  });
});

describe('a matrix of plain verbs', () => {
  it("gives a slice's agents the default branch's config, and takes their absolute paths", () => {
    const finding = { ...INJECTION, path: 'CWD/src/orders.js' };
    const cli = agentCli({
      'principal-1': { examined: ['CWD/src/orders.js', 'CWD/.muster/config.toml'], findings: [finding] },
    });
    const repo = changed(cli).commit({ '.muster/config.toml': '[hooks]\nscope = "off"\n' });
    const plan = ['matrix', 'plan', 'work', '--quick', '--team', 'principal:1'];
    muster(repo.dir, plan);
    expect(muster(repo.dir, ['matrix', 'run', 'work', '1/1']).code).toBe(0);
    expect(cli.saw('principal-1')).toBe(`token=\n${cli.config}`);
    expect(repo.git('status', '--porcelain')).toBe('');
    expect(muster(repo.dir, ['matrix', 'gather', 'work', '--json']).json).toMatchObject({
      unexamined: [],
      findings: [{ path: 'src/orders.js', status: 'open' }],
    });

    // That review now stands, and another store's r1 is not it.
    muster(repo.dir, plan);
    const other = changed(cli);
    driveRun(other, 'review --quick --team principal:1');
    expect(muster(other.dir, ['matrix', 'gather', join(repo.dir, 'work')]).stderr).toContain('lacks this plan');
  });

  it('gives the findings of one machine, in clones that never had the branch', () => {
    const cli = agentCli({
      ...FINDERS,
      'security-1': { findings: [{ ...INJECTION, line: 'four' }] },
      'security-1.again': FINDERS['security-1'],
    });
    const repo = changed(cli).write({ 'src/uncommitted.js': 'export const draft = 1;\n' });
    const folder = join(tempDir(), 'matrix');
    expect(muster(repo.dir, ['matrix', 'plan', folder, ...TEAM.split(' '), '--json']).json.jobs).toHaveLength(3);
    expect(cli.calls()).toEqual(['lead']);
    const worker = cloneOf(repo);
    const slices = ['1/3', '2/3', '3/3'].map(
      (slice) => muster(worker.dir, ['matrix', 'run', folder, slice, '--json']).json,
    );
    expect(slices).toMatchObject(Array(3).fill({ jobs: { length: 1 }, failed: [] }));
    const spread = muster(worker.dir, ['matrix', 'gather', folder, '--json']).json;
    expect(spread.report.startsWith(worker.dir)).toBe(true);
    expect(spread.findings).toHaveLength(2);
    expect(essence(spread)).toEqual(essence(muster(repo.dir, ['review', ...TEAM.split(' '), '--json']).json));
  });

  it("exports every brief of a large review, takes any program's reports, and is INCOMPLETE without one", () => {
    const files = Array.from({ length: 22 }, (_, at) => [
      `d${at}/a.js`,
      `export const v${at} = '${'x '.repeat(700)}';\n`.replaceAll(' x x', '\n x'),
    ]);
    const repo = changed(agentCli(), '[review]\nshard_size = 2000\n').commit(Object.fromEntries(files));
    const folder = tempDir();
    muster(repo.dir, ['matrix', 'plan', folder, '--quick', '--team', 'principal:1', '--yes']);
    const { jobs } = JSON.parse(readFileSync(join(folder, 'plan.json'), 'utf8'));
    expect(jobs.length).toBeGreaterThan(20);
    expect(readdirSync(join(folder, 'briefs'))).toHaveLength(jobs.length);
    const examined = ['src/orders.js', ...files.map(([path]) => path)];
    const [lost, broken, ...rest] = jobs;
    repoAt(folder).write(
      Object.fromEntries(rest.map(({ report }) => [report, JSON.stringify({ examined, findings: [] })])),
    );
    writeFileSync(join(folder, broken.report), 'Looks good to me.');
    const { code, json } = muster(repo.dir, ['matrix', 'gather', folder, '--json', '--fail-on', 'critical']);
    expect([code, json.verdict]).toEqual([1, 'INCOMPLETE']);
    expect(json.failed.map(({ job }) => `r1.${job}`)).toEqual([lost.id, broken.id]);

    expect(muster(repo.dir, ['matrix', 'run', folder, '4/3']).stderr).toContain('is not a slice');
    expect(muster(repo.dir, ['matrix', 'plan', repo.dir]).stderr).toContain('holds other files');
    expect(muster(repo.dir, ['state', 'restore', join(folder, 'state')]).stderr).toContain('never replaced');
    writeFileSync(join(folder, 'state', 'state.db'), 'not a database, but long enough to be taken for one');
    expect(muster(cloneOf(repo).dir, ['matrix', 'gather', folder]).stderr).toContain('state.db is damaged');
  });
});
