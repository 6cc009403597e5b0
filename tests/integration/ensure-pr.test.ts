import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { Flow, Suspension } from '../../src/engine/flow.ts';
import { Repository } from '../../src/git/repository.ts';
import { Store } from '../../src/store/store.ts';
import { ensurePull } from '../../src/workflows/review/ensure-pr.ts';
import { startGitHub } from '../support/github.ts';
import { makeRepo } from '../support/repo.ts';

const SECRET = `token = "ghp_${'aB3dE6gH9'.repeat(4)}"\n`;

const workflow = {
  name: 'ensure',
  prepare: () => ({ lane: 'only', branch: 'any', input: null, resumes: () => false }),
  run: (flow) => ({ verdict: null, summary: JSON.stringify(ensurePull(flow)), report: null, ok: true }),
};

function setUp() {
  const repo = makeRepo({ 'a.txt': 'a\n', 'old.txt': 'old\n' });
  const server = startGitHub(repo);
  repo.branch('feature/add-refunds');
  const repository = Repository.open(repo.dir);
  const workspace = { repo: repository, store: Store.open(repository.commonDir) };
  onTestFinished(() => workspace.store.close());
  const engine = new Engine(workspace, [workflow]);

  /** `meanwhile` runs between the answer and the work, and is given that work. */
  async function ensure(answer = 'yes', meanwhile = (_work) => undefined) {
    let step = engine.start(workflow, { flags: { fresh: true } }, { home: repo.dir, session: null });
    const { run, question } = step;
    if (question) engine.answer(run, answer);
    step = engine.next(run);
    if (step.step === 'exec') {
      const needs = { jobs: [], questions: [], commands: [] };
      expect(() => ensurePull(new Flow(workspace, engine.run(run), needs))).toThrow(Suspension);
      meanwhile(needs.commands[0].work);
      await engine.execute(run);
    }
    return { question, ...JSON.parse(engine.next(run).summary) };
  }
  const hook = (name, script) => {
    repo.write({ [`.git/hooks/${name}`]: `#!/bin/sh\n${script}\n` });
    chmodSync(join(repo.dir, '.git/hooks', name), 0o755);
  };
  const pushed = () => server.bare.git('for-each-ref', '--format=%(objectname)', 'refs/heads/feature');
  return { repo, server, ensure, hook, pushed, commits: () => Number(repo.git('rev-list', '--count', 'main..')) };
}

it('commits, pushes and opens after one question, and later asks only for what is left', async () => {
  const { repo, server, ensure, pushed } = setUp();
  repo.write({ 'a.txt': 'b\n', 'new.txt': 'new\n', 'old.txt': null });
  expect(await ensure()).toEqual({
    number: 1,
    question:
      'May Muster commit 3 files (a.txt, new.txt, old.txt) as "Add refunds", then push 1 commit to feature/add-refunds in acme/shop, then open a pull request from feature/add-refunds against main in acme/shop?',
  });
  expect(repo.git('status', '-sb')).toBe('## feature/add-refunds...origin/feature/add-refunds');
  expect(await ensure()).toEqual({ number: 1 });
  repo.commit({ 'a.txt': 'c\n' });
  expect(await ensure()).toEqual({ number: 1, question: expect.stringMatching(/^May Muster push 1 .* #1\?$/) });
  expect(pushed()).toBe(repo.git('rev-parse', 'HEAD'));
  expect(server.state().pulls).toMatchObject([{ title: 'Add refunds', base: 'main' }]);
});

it('does nothing after a no, or when the files change after a yes', async () => {
  const { repo, server, ensure, pushed, commits } = setUp();
  repo.write({ 'a.txt': 'b\n' });
  expect((await ensure('no')).declined).toContain('nothing was committed');
  expect((await ensure('yes', () => repo.write({ 'diary.txt': 'x\n' }))).declined).toContain('work changed');
  expect([commits(), pushed(), server.writes()]).toEqual([0, '', []]);
});

it('makes no second commit or pull request after a crash, though a hook rewrote the commit', async () => {
  const { repo, server, ensure, hook, commits } = setUp();
  hook('pre-commit', 'echo formatted > a.txt; git add a.txt');
  repo.write({ 'a.txt': 'b\n' });
  expect((await ensure('yes', (work) => work())).number).toBe(1);
  expect([commits(), server.writes().length, repo.git('show', 'HEAD:a.txt')]).toEqual([1, 1, 'formatted']);
});

it('finds the pull request when the answer to opening it is lost', async () => {
  const { repo, server, ensure } = setUp();
  repo.commit({ 'a.txt': 'b\n' }, 'Refund orders\n\nFixes #7');
  server.fail(/^POST .*pulls/, { drop: true, leave: true });
  expect((await ensure()).number).toBe(1);
  expect(server.state().pulls).toMatchObject([{ title: 'Refund orders', body: 'Fixes #7' }]);
});

it("stops at the user's hooks, and leaves the index as it was", async () => {
  const { repo, ensure, hook, pushed } = setUp();
  repo.write({ 'a.txt': 'staged\n' }).git('add', 'a.txt');
  repo.write({ 'a.txt': 'edited\n', 'new.txt': 'new\n' });
  hook('pre-commit', 'echo lint failed; exit 1');
  expect((await ensure()).declined).toContain('lint failed');
  expect(repo.git('status', '-s')).toBe('MM a.txt\n?? new.txt');
  hook('pre-commit', 'exit 0');
  hook('pre-push', 'echo tests failed; exit 1');
  expect((await ensure()).declined).toContain('tests failed');
  expect(pushed()).toBe('');
});

it('publishes no secret, uncommitted or buried in history', async () => {
  const { repo, ensure, pushed, commits } = setUp();
  repo.write({ 'keys.py': SECRET });
  expect(await ensure()).toEqual({ declined: expect.stringContaining('would hold a secret at keys.py:1') });
  expect(commits()).toBe(0);
  repo.commit().commit({ 'keys.py': 'token = None\n' });
  expect(await ensure()).toEqual({ declined: expect.stringMatching(/^Commit \w+ holds a secret at keys.py:1/) });
  expect(pushed()).toBe('');
});

it('publishes no secret that a merge adds, and passes one that it brings from the base', async () => {
  const { repo, ensure, pushed } = setUp();
  repo.commit({ 'b.txt': 'b\n' }).git('switch', '-q', 'main');
  repo.commit({ 'theirs.py': SECRET }).git('push', '-q', 'origin', 'main');
  repo.git('switch', '-q', '-');
  repo.git('merge', '-q', '--no-ff', '--no-commit', 'main');
  repo.commit({ 'keys.py': SECRET });
  expect(await ensure()).toEqual({ declined: expect.stringMatching(/^Commit \w+ holds a secret at keys.py:1, so/) });
  expect(pushed()).toBe('');
  repo.git('rm', '-q', 'keys.py');
  repo.git('commit', '-q', '--amend', '--no-edit');
  expect((await ensure()).number).toBe(1);
});

it('never overwrites what was pushed, before or after the question', async () => {
  const { repo, ensure, pushed } = setUp();
  const theirs = repo.commit({ 'a.txt': 'b\n' }).git('rev-parse', 'HEAD');
  repo.git('commit', '-q', '--amend', '-m', 'Reworded');
  const overtake = () => repo.git('push', '-q', 'origin', `${theirs}:refs/heads/feature/add-refunds`);
  expect((await ensure('yes', overtake)).declined).toContain('non-fast-forward');
  expect(await ensure()).toEqual({ declined: expect.stringContaining('never force-pushes') });
  expect(pushed()).toBe(theirs);
});

it('pushes a branch that tracks main under its own name', async () => {
  const { repo, server, ensure, pushed } = setUp();
  repo.git('branch', '-u', 'origin/main');
  repo.git('config', 'push.default', 'upstream');
  repo.commit({ 'a.txt': 'b\n' }, 'One').commit({ 'a.txt': 'c\n' }, 'Two');
  await ensure();
  expect([server.bare.git('rev-parse', 'main'), pushed()]).toEqual(repo.git('rev-parse', 'main', 'HEAD').split('\n'));
  expect(server.state().pulls).toMatchObject([{ title: 'Add refunds', body: '- One\n- Two' }]);
});

it('refuses an empty, merging, detached or protected branch without asking', async () => {
  const { repo, ensure } = setUp();
  const refusal = async (text) => expect(await ensure()).toEqual({ declined: expect.stringContaining(text) });
  await refusal('nothing that main lacks');
  repo.commit({ 'b.txt': 'b\n' }).git('switch', '-q', '--detach');
  await refusal('detached');
  repo.git('switch', '-q', 'main');
  await refusal('main is protected');
  repo.branch('other').git('merge', '-q', '--no-ff', '--no-commit', 'feature/add-refunds');
  await refusal('merge is under way');
});
