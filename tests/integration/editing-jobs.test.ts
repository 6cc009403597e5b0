import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { DEFAULT_HOOK_SETTINGS } from '../../src/config/hook-settings.ts';
import { beginAttempt, requeue } from '../../src/engine/attempts.ts';
import { Engine } from '../../src/engine/engine.ts';
import { markTold } from '../../src/engine/told.ts';
import * as config from '../../src/entries/config.ts';
import * as warden from '../../src/entries/warden.ts';
import { Repository } from '../../src/git/repository.ts';
import { rulesFor } from '../../src/hooks/agent-rules.ts';
import { HookCall } from '../../src/hooks/hook-call.ts';
import { preToolUse } from '../../src/hooks/pre-tool-use.ts';
import { Store } from '../../src/store/store.ts';
import { musterJson, withEngine } from '../support/drive.ts';
import { fireHook } from '../support/hook.ts';
import { makeRepo, tempDir } from '../support/repo.ts';

afterEach(() => vi.unstubAllEnvs());

const DONE = { verdict: null, summary: 'Done.', report: null, ok: true };
const toy = (run) => ({
  name: 'toy',
  prepare: () => ({ lane: 'only', branch: 'main', input: null, resumes: () => true }),
  run,
});
const spec = (name, edits?) => ({
  name,
  role: 'resolver',
  model: 'haiku',
  files: [],
  edits,
  brief: () => 'Go.',
  check: (report) => ({ faults: [], report }),
});
const write = (file_path) => ({ tool_name: 'Write', tool_input: { file_path } });
const bash = (command) => ({ tool_name: 'Bash', tool_input: { command } });

/** A run whose jobs have all been started as foreground agents, each with its job's name as its id. */
function running() {
  const repo = makeRepo({ 'src/a.js': '', 'src/b.js': '', 'tests/old.test.js': '' });
  const other = join(repo.dir, '.muster/worktrees/w');
  repo.git('worktree', 'add', '-q', '--detach', other);
  const commands = ['npm test', 'rm -rf dist && tsc'];
  const workflow = toy((flow) => {
    flow.all([
      () =>
        flow.jobs('fix', [
          spec('a', { scope: ['src/a.js', '!tests/frozen'], newTests: true, commands }),
          spec('b', { scope: ['src/b.js', 'tests/b.test.js'], newTests: true, commands }),
          spec('wide', { scope: ['.', '!tests'], commands: ['git'] }),
          spec('runner', { scope: [], commands }),
          spec('reader'),
        ]),
      () => flow.within('w', Repository.open(other)).jobs('fix', [spec('far', { scope: ['src'], commands })]),
    ]);
    return DONE;
  });
  const transcripts = tempDir();
  mkdirSync(join(transcripts, 's1/subagents'), { recursive: true });
  const store = (work) => withEngine(repo, (engine) => work(engine.store));
  const { jobs } = withEngine(
    repo,
    (engine) => engine.start(workflow, { flags: {} }, { home: repo.dir, session: 's1' }),
    [workflow],
  );
  for (const { id, prompt } of jobs) {
    store((open) => beginAttempt(open, id, 'session:s1'));
    const line = JSON.stringify({ type: 'user', message: { content: prompt } });
    writeFileSync(join(transcripts, `s1/subagents/agent-${id.split('.').at(-1)}.jsonl`), line);
  }
  const input = (agent_id, use) => ({
    hook_event_name: 'PreToolUse',
    session_id: 's1',
    cwd: repo.dir,
    transcript_path: join(transcripts, 's1.jsonl'),
    agent_id,
    agent_type: 'muster:resolver',
    ...use,
  });
  /** The hook's decision, in this process. "prompt" is no decision. */
  const decide = (agent, use) => {
    const call = Object.assign(new HookCall(input(agent, use)), { bundle: (name) => ({ config, warden })[name] });
    const output = preToolUse(call);
    call.store.close();
    expect(call.failures).toEqual([]);
    return output?.hookSpecificOutput?.permissionDecision ?? 'prompt';
  };
  const expectAll = (decision, agent, uses) =>
    expect(uses.filter((use) => decide(agent, use) !== decision).map((use) => use.tool_input)).toEqual([]);
  return { repo, other, jobs, store, input, decide, expectAll };
}

it('holds each job to its scope in its own worktree', () => {
  const { repo, other, jobs, expectAll } = running();
  expect(jobs.map(({ cwd }) => cwd)).toEqual([repo.dir, repo.dir, repo.dir, repo.dir, undefined, other]);
  symlinkSync('../tests/old.test.js', join(repo.dir, 'src/link.js'));
  expectAll('allow', 'a', [write('src/a.js')]);
  expectAll('prompt', 'a', [write(join(tempDir(), 'notes')), bash('sed -i s/x/y/ src/a.js')]);
  expectAll('deny', 'a', [
    ...['src/b.js', 'src/new.js', 'tests/old.test.js', 'tests/frozen/x.test.js', `${other}/src/a.js`].map(write),
    ...['echo x > src/b.js', 'rm tests/old.test.js', 'npm test > src/b.js'].map(bash),
  ]);
  expectAll('allow', 'far', [write(`${other}/src/a.js`)]);
  expectAll('deny', 'far', [write('src/a.js'), write(`${other}/tests/new.test.js`)]);
  expectAll('deny', 'runner', [write('src/a.js')]);
  expectAll('deny', 'wide', ['.git/config', '.muster/jobs/x.md', `${other}/src/a.js`, 'src/link.js'].map(write));
  expectAll('prompt', 'wide', ['.claude/settings.json', '.mcp.json', '.muster/config.toml'].map(write));
});

it('gives a new test file to the first job that writes it', () => {
  const { repo, store, decide } = running();
  expect(decide('a', bash('touch tests/new.test.js src/b.js'))).toBe('deny');
  expect(decide('b', write('tests/new.test.js'))).toBe('allow');
  expect(decide('a', write('tests/new.test.js'))).toBe('deny');
  expect(decide('a', write('tests/b.test.js'))).toBe('deny');
  repo.write({ 'tests/new.test.js': '' });
  expect(decide('b', write('tests/new.test.js'))).toBe('allow');
  expect(store(({ jobs }) => ['r1.a', 'r1.b'].map((id) => jobs.claimsOf(id)))).toEqual([[], ['tests/new.test.js']]);
});

it("skips the prompt only for a job's own commands and reading git", () => {
  const { other, decide, expectAll } = running();
  const lines = (decision, agent, commands) => expectAll(decision, agent, commands.map(bash));
  lines('allow', 'a', [
    'npm test',
    "npm test -- -t 'adds tax' 2>&1 | tail -n 20",
    'npm test | grep -A 3 FAIL | head',
    'rm -rf dist && tsc',
    'git diff HEAD~1 -- src && git status --short',
    'git log main..HEAD --oneline',
  ]);
  lines('prompt', 'a', [
    'npm testing',
    'npm install',
    'npm test; node x.js',
    'npm test || node x.js',
    'npm test\nnode x.js',
    'npm test &',
    'npm test $(node x.js)',
    'npm test "`node x.js`"',
    'PATH=. npm test',
    'npm test | sh',
    'npm test | cat ../notes',
    'npm test | grep x ../notes',
    'cd .. && npm test',
    `cd ${other} && npm test`,
    'git -c core.pager=x log',
    'git grep -Ox y',
    'git diff /etc/hosts src/a.js',
    `git -C ${other} diff`,
  ]);
  lines('allow', 'far', [`cd ${other} && npm test`, `git -C ${other} diff`]);
  lines('prompt', 'far', ['npm test']);
  const verbs = [
    'commit -m x',
    'stash',
    'reset',
    'checkout main',
    'restore src/a.js',
    'clean -fd',
    'push',
    'add .',
    'branch x',
  ];
  lines('deny', 'a', [...verbs.map((verb) => `git ${verb}`), "npm test && sh -c 'git stash'"]);
  lines('deny', 'wide', ['git commit -m x']);
  expect(decide('a', { ...write('src/a.js'), permission_mode: 'plan' })).toBe('prompt');
});

it("leaves the guard's question standing over a job's own command", () => {
  const { store, decide } = running();
  store(({ jobs }) => {
    const edits = { ...JSON.parse(jobs.get('r1.a').edits), commands: ['psql -c "DROP TABLE orders"'] };
    jobs.update('r1.a', { edits: JSON.stringify(edits) });
  });
  expect(decide('a', bash('psql -c "DROP TABLE orders"'))).toBe('ask');
});

it('keeps an agent read-only when its job only reads, is unknown or is over', () => {
  const { repo, store, decide, expectAll } = running();
  const changes = [write('src/a.js'), bash('npm test')];
  expectAll('deny', 'reader', changes);
  expect(decide('reader', bash('git diff'))).toBe('prompt');
  expect(decide('a', { ...write('src/a.js'), session_id: 's2' })).toBe('deny');
  expectAll('allow', 'a', changes);
  expect(store(({ jobs }) => jobs.ofAgent('a').id)).toBe('r1.a');
  store((open) => requeue(open, 'r1.a'));
  expectAll('deny', 'a', changes);
  withEngine(repo, (engine) => engine.abandon('r1', 'it was called off'));
  expect(decide('b', write('src/b.js'))).toBe('deny');
});

it('refuses in the terminal what a conversation would ask about', () => {
  const { expectAll } = running();
  vi.stubEnv('MUSTER_JOB', 'r1.a');
  expectAll('allow', undefined, [
    write('src/a.js'),
    write(join(tempDir(), 'x')),
    bash('npm test x'),
    bash('rm src/a.js'),
  ]);
  expectAll('prompt', undefined, [bash('cat src/b.js')]);
  expectAll('deny', undefined, [bash('node x.js'), bash('npm test; node x.js'), bash('rm src/b.js')]);
});

it("applies a task's scope in its worktree alone, and counts no job's gate run against it", () => {
  const { repo, other, store, input, decide } = running();
  musterJson(repo, 'task', 'start', '--title', 'B', '--scope', 'src/b.js');
  const { output } = fireHook('pre-tool-use', repo.dir, input('a', write('src/a.js')));
  expect(output.hookSpecificOutput).toMatchObject({
    permissionDecision: 'deny',
    permissionDecisionReason: expect.stringMatching(/task t1.*report/),
  });
  expect(decide('b', write('src/b.js'))).toBe('allow');
  expect(decide('far', write(`${other}/src/a.js`))).toBe('allow');
  const red = { ...bash('npm test'), hook_event_name: 'PostToolUseFailure', error: 'Exit code 1' };
  const gates = () => store(({ tasks }) => Object.keys(tasks.openIn(repo.dir).gates));
  fireHook('post-tool-use', repo.dir, input('b', red));
  expect(gates()).toEqual([]);
  fireHook('post-tool-use', repo.dir, red);
  expect(gates()).toEqual(['test']);
});

it("asks of Muster's agents, whatever their role, that they read their brief and not that they change files", () => {
  for (const role of ['resolver', 'coder', 'engineer'])
    expect([...rulesFor(`muster:${role}`, DEFAULT_HOOK_SETTINGS).rules]).toEqual([['read_code', 'block']]);
});

it('tells each exec step once, even where two read the same', async () => {
  const repo = Repository.open(makeRepo({ a: '' }).dir);
  const store = Store.open(repo.commonDir);
  const workflow = toy((flow) => {
    flow.exec('before', 'Running the gates', () => 1);
    flow.jobs('fix', [spec('a')]);
    flow.exec('after', 'Running the gates', () => 2);
    return DONE;
  });
  const engine = new Engine({ repo, store }, [workflow]);
  const toldTwice = () => [1, 2].map(() => markTold(store, 's1', engine.next('r1')));
  engine.start(workflow, { flags: {} }, { home: repo.root, session: 's1' });
  for (const advance of [
    () => engine.execute('r1'),
    () => engine.submit('r1.a', '{"job": "r1.a"}'),
    () => engine.execute('r1'),
    () => 0,
  ]) {
    expect(toldTwice()).toEqual([true, false]);
    await advance();
  }
  expect(engine.run('r1').status).toBe('done');
  store.close();
});
