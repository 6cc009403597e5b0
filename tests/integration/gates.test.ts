import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Call } from '../../src/cli/call.ts';
import { gates } from '../../src/cli/verbs/gates.ts';
import { configSchema } from '../../src/config/schema.ts';
import { Engine } from '../../src/engine/engine.ts';
import { compareGates, gateErrors } from '../../src/gates/compare-gates.ts';
import { findGates } from '../../src/gates/find-gates.ts';
import { runGates } from '../../src/gates/run-gates.ts';
import { runTests, testCommandFor } from '../../src/gates/test-command.ts';
import { Repository } from '../../src/git/repository.ts';
import { gatesStep } from '../../src/workflows/gates-step.ts';
import { muster } from '../support/cli.ts';
import { makeRepo } from '../support/repo.ts';

const config = (set = {}) => configSchema.parse({ gates: set });
const manifest = (scripts, more = {}) => JSON.stringify({ scripts, ...more });
const gate = (command, kind = 'test') => ({ kind, command, source: 'config' });
const LIMIT = { timeoutSeconds: 30 };
const suite = (results) =>
  `const { test } = require('node:test');\n${Object.entries(results)
    .map(([name, ok]) => `test('${name}', () => require('node:assert').ok(${ok}));`)
    .join('\n')}`;

function open(repo, flags = {}) {
  const call = new Call({ cwd: repo.dir, words: [], paths: [], flags });
  onTestFinished(() => call.close());
  return call;
}

async function verb(repo, flags = {}) {
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  try {
    const code = await gates.run(open(repo, { ...flags, json: true }));
    return { code, ...JSON.parse(write.mock.calls[0][0]) };
  } finally {
    write.mockRestore();
  }
}

test.each([
  ['a placeholder script', { 'package.json': manifest({ test: 'echo "Error: no test specified" && exit 1' }) }, []],
  [
    'scripts that watch or rewrite',
    {
      'pnpm-lock.yaml': '',
      'package.json': manifest({
        test: 'jest --watch',
        'test:ci': 'jest --ci',
        lint: 'eslint --fix .',
        'lint:check': 'eslint .',
      }),
    },
    ['pnpm run lint:check', 'pnpm run test:ci'],
    ['a.test.js', 'pnpm exec jest --ci --runTestsByPath a.test.js'],
  ],
  [
    'node with a loader',
    { 'package.json': manifest({ test: 'node --import tsx --test test/' }) },
    ['npm test'],
    ['a.ts', 'node --import tsx --test a.ts'],
  ],
  [
    'a script with two parts',
    { 'package.json': manifest({ test: 'tsc && mocha' }) },
    ['npm test'],
    ['a.js', 'npm test'],
  ],
  [
    'make over go',
    { 'go.mod': '', Makefile: 'lint := x\ntest: gen\n\tgo test\n' },
    ['go build -o /dev/null ./...', 'go vet ./...', 'make test'],
    ['a/b_test.go', 'go test ./a'],
  ],
  [
    'cargo',
    { 'Cargo.toml': '' },
    ['cargo build', 'cargo test --no-fail-fast'],
    ['tests/api.rs', 'cargo test --test api'],
  ],
  [
    'uv',
    { 'uv.lock': '', 'pyproject.toml': '[tool.ruff]\n[tool.mypy]\n', 'tests/test_a.py': 'def test_a(): pass' },
    ['uv run mypy .', 'uv run ruff check --no-fix .', 'uv run python -m pytest'],
  ],
  [
    'wrappers',
    { 'pom.xml': '', mvnw: '', 'app/build.gradle': '', 'app/gradlew': '' },
    ['./mvnw -B compile', 'cd app && ./gradlew assemble', './mvnw -B test', 'cd app && ./gradlew test --continue'],
  ],
  [
    'projects in folders',
    { 'my web/package.json': manifest({ test: 'vitest' }), 'examples/a/go.mod': '' },
    ["cd 'my web' && npm test"],
    ['my web/a.test.ts', "cd 'my web' && npx --no-install vitest --run a.test.ts"],
  ],
])('finds the gates of %s', (_, files, commands, single?) => {
  const repo = Repository.open(makeRepo().write(files).dir);
  expect(findGates(repo, config()).map(({ command }) => command)).toEqual(commands);
  if (single) expect(testCommandFor(repo, config(), [single[0]])).toBe(single[1]);
});

test('config wins, and an empty string turns a gate off', () => {
  const repo = Repository.open(makeRepo().write({ 'go.mod': '' }).dir);
  const set = config({ build: '', lint: '', test: 'ci', security: 'scan' });
  expect(findGates(repo, set)).toEqual([gate('ci'), gate('scan', 'security')]);
  expect(testCommandFor(repo, config({ test: '' }), ['a_test.go'])).toBeNull();
});

test('odd paths reach the runner as they are, and option-like ones are refused', async () => {
  const odd = "$id it's.test.js";
  const call = open(
    makeRepo({
      'package.json': manifest({ test: 'node --test' }),
      [odd]: suite({ a: true }),
      'b.test.js': suite({ b: false }),
    }),
  );
  expect(await runTests(call, config(), [odd])).toMatchObject({ outcome: 'pass', tests: { passed: 1 } });
  expect(await runTests(call, config({ test_file: 'node --test "{files}"' }), [odd])).toMatchObject({
    outcome: 'pass',
  });
  expect(() => testCommandFor(call.repo, config({ test_file: 'sh -c "t {files}"' }), [odd])).toThrow(/inside quotes/);
  for (const path of ['--help', './-x', '../a.js', '/a.js', '@args', 'a\nb', ''])
    expect(() => testCommandFor(call.repo, config(), [path])).toThrow(/cannot be run/);
});

test('a new failure in a red node suite is worse, and the old one is not blamed', async () => {
  const repo = makeRepo({ 'a.test.js': suite({ old: false, fine: true }) });
  const run = () => runGates(open(repo), [gate('node --test')], LIMIT);
  const before = await run();
  expect(before.gates[0]).toMatchObject({ outcome: 'fail', failures: ['old'], tests: { passed: 1, failed: 1 } });
  repo.write({ 'a.test.js': suite({ extra: true, fine: true, old: false }) });
  expect(compareGates(before, await run())).toMatchObject({ ok: true, alreadyFailing: [expect.any(String)] });
  repo.write({ 'a.test.js': suite({ old: true, fine: false }) });
  expect(gateErrors(await run(), before)).toMatch(/1 new failure: fine\..*AssertionError/s);
});

test('unittest is found and read, and leaves no files', async () => {
  const call = open(
    makeRepo({
      'tests/test_a.py':
        'import unittest\nclass A(unittest.TestCase):\n  def test_ok(self): pass\n  def test_no(self): self.fail()\n',
    }),
  );
  const report = await runGates(call, findGates(call.repo, config()), LIMIT);
  expect(report).toMatchObject({
    touched: [],
    gates: [{ failures: [expect.stringMatching(/^test_no /)], tests: { passed: 1, failed: 1 } }],
  });
});

test('only a verdict on the tree is reused, output is masked and bounded, and changed files are noticed', async () => {
  const call = open(makeRepo({ Makefile: 'test:\n\tmuster-absent-tool\n' }));
  const token = `ghp_${'a1B2c3'.repeat(6)}`;
  const list = ['true', `seq 50000; echo ${token}; false`, 'make test'].map((command) => gate(command));
  const first = await runGates(call, list, LIMIT);
  expect(first.gates.map(({ outcome }) => outcome)).toEqual(['pass', 'fail', 'could-not-run']);
  expect(first.gates[1].errors).toContain('masked');
  expect(gateErrors(first)).not.toContain(token);
  expect(first.gates[1].errors.length).toBeLessThanOrEqual(6000);
  const reused = async (each, options) =>
    (await runGates(call, each, options)).gates.map((result) => result.reused === true);
  expect(await reused(list, LIMIT)).toEqual([true, true, false]);
  expect(await reused([list[0]], { ...LIMIT, fresh: true })).toEqual([false]);
  for (const _ of [1, 2]) {
    const [hung] = (await runGates(call, [gate('sleep 60')], { timeoutSeconds: 0.05 })).gates;
    expect([hung.outcome, hung.reused]).toEqual(['timeout', undefined]);
  }
  expect((await runGates(call, [gate('touch made')], LIMIT)).touched).toEqual(['made']);
});

test('results count for the open task, where one red gate of a kind is not hidden by a green one', async () => {
  const repo = makeRepo({ a: '' });
  muster(repo.dir, ['task', 'start', '--title', 'T', '--scope', 'a']);
  const call = open(repo);
  await runGates(call, [gate('true', 'lint'), gate('false'), gate('exit 0')], LIMIT);
  expect(call.store.tasks.openIn(repo.dir).gates).toMatchObject({
    lint: { outcome: 'pass' },
    test: { outcome: 'fail' },
  });
});

test('a workflow takes one exec step for a tree, and none without gates', async () => {
  const repo = makeRepo({ a: '' });
  const workflow = {
    name: 'gated',
    prepare: () => ({ lane: 'x', branch: 'main', input: {}, resumes: () => true }),
    run(flow) {
      const reports = [[], [gate('true')], [gate('true')]].map((list, at) => gatesStep(flow, `g${at}`, list, config()));
      return { summary: reports.map((report) => report.gates.length).join() };
    },
  };
  const call = open(repo);
  const engine = new Engine(call, [workflow]);
  const step = engine.start(workflow, call.request, { home: repo.dir, session: null, warn: () => undefined });
  expect(step.step).toBe('exec');
  await engine.execute(step.run);
  expect(engine.next(step.run)).toMatchObject({ step: 'done', summary: '0,1,1' });
});

test('a failure never excuses itself, but one from the baseline does', async () => {
  const repo = makeRepo({ Makefile: 'test:\n\t@cat problems; false\n', problems: 'error: old\n' });
  expect(await verb(repo)).toMatchObject({ code: 1, baseline: null });
  expect(await verb(repo)).toMatchObject({ code: 1, baseline: null });
  expect(await verb(repo.write({ other: '' }))).toMatchObject({ code: 0, baseline: { name: 'HEAD' } });
  expect(await verb(repo.branch('work').commit())).toMatchObject({
    code: 0,
    baseline: { name: 'the merge base with main' },
  });
  expect(await verb(repo, { baseline: 'main' })).toMatchObject({ code: 0, baseline: { inCopy: true } });
  expect(await verb(repo.write({ problems: 'error: old\nerror: new\n' }), { baseline: 'main' })).toMatchObject({
    code: 1,
  });
  expect(repo.git('status', '--short')).toBe(' M problems');
  await expect(verb(repo, { baseline: 'nowhere' })).rejects.toThrow(/no revision/);
});

test("a baseline's copy gets its own node_modules, and excuses nothing when it lacks a tool", async () => {
  const check = (command) => ({ '.muster/config.toml': `[gates]\ntest = "${command}"\n` });
  const script = 'touch node_modules/cache; echo error: old; exit 1';
  const repo = makeRepo({ '.gitignore': 'node_modules\ntools\n', ...check('sh node_modules/check') });
  repo.write({ 'node_modules/check': script, 'tools/check': script });
  expect(await verb(repo, { baseline: 'HEAD' })).toMatchObject({ code: 0 });
  const lacking = await verb(repo.write(check('chmod +x tools/check; tools/check')), { baseline: 'HEAD' });
  expect(lacking).toMatchObject({ code: 1, baseline: { gates: [{ outcome: 'could-not-run' }] } });
});

test("a failure in a goal's worktree is not held against this tree, while that worktree's own is reused", async () => {
  const repo = makeRepo({ 'a.js': '' });
  const task = join(repo.dir, '.muster/worktrees/goal/task-1');
  repo.write({ '.git/info/exclude': '.muster\n' }).git('worktree', 'add', '-q', '--detach', task);
  const reusedIn = async (dir, command) => {
    await runGates(open({ dir }), [gate(command)], LIMIT);
    return (await runGates(open({ dir }), [gate(command)], LIMIT)).gates[0].reused;
  };
  expect(await reusedIn(repo.dir, `echo "Error: ${task}/a.js failed"; exit 1`)).toBeFalsy();
  expect(await reusedIn(task, 'echo "Error: $PWD/a.js failed"; exit 1')).toBe(true);
});
