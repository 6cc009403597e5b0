import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { loseAttempt } from '../../src/engine/attempts.ts';
import { openSqlite } from '../../src/store/sqlite.ts';
import { ROOT } from '../support/claude.ts';
import { muster } from '../support/cli.ts';
import { musterJson, startRun, withEngine } from '../support/drive.ts';
import { fireHook } from '../support/hook.ts';
import { seeded } from '../support/random.ts';
import { cleanEnv, tempDir } from '../support/repo.ts';
import { jobFrom, replyText } from '../support/script.ts';
import { INJECTION, shop } from '../support/shop.ts';

it('lets any program drive a review through start, submit, next and show', () => {
  const repo = shop();
  const step = musterJson(repo, 'start', 'review', '--quick', '--team', 'security');
  const id = 'r1.security-1';
  expect(step).toMatchObject({
    step: 'spawn',
    run: 'r1',
    phase: 'reviews',
    jobs: [{ id, agent: 'muster:reviewer', model: 'opus', files: ['src/orders.js'] }],
  });
  expect(musterJson(repo, 'next')).toEqual(step);
  const submit = (job, report) =>
    muster(repo.dir, ['submit', job], { input: `Done {really}.\n${JSON.stringify(report)}\nBye.` });
  const report = { job: id, examined: ['src/orders.js'], findings: [INJECTION] };
  expect(submit('r1.nobody', report)).toMatchObject({ code: 2, stderr: expect.stringContaining('no job') });
  expect(submit(id, { job: id, findings: [] })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('examined: is missing'),
  });
  expect(submit(id, report).code).toBe(0);
  const done = musterJson(repo, 'next', 'r1');
  expect(done).toMatchObject({ step: 'done', verdict: 'BLOCK' });
  expect(readFileSync(done.report, 'utf8')).toContain(INJECTION.title);
  expect(musterJson(repo, 'show')).toMatchObject({
    run: 'r1',
    workflow: 'review',
    status: 'done',
    findings: [
      {
        id: 'f1',
        path: 'src/orders.js',
        line: 4,
        severity: 'critical',
        class: 'blocking',
        status: 'open',
        confidence: 90,
        reviewers: ['security-1'],
      },
    ],
  });
  expect(repo.git('status', '--porcelain')).toBe('');
});

it('prints path:line for the built-in checks, and says that no agent reviewed', () => {
  const repo = shop().write({
    'a.txt': ['<'.repeat(7), '='.repeat(7), '>'.repeat(7)].join(' x\n').replace('= x', '='),
  });
  const { code, stdout } = muster(tempDir(), ['review', '--no-agents', '--path', repo.dir]);
  expect(stdout).toContain('a.txt:1');
  expect(stdout).toContain('No agent reviewed');
  expect(code).toBe(1);
});

it('groups findings from JSON Lines, and names a bad line', () => {
  const finding = (id, text) => ({ id, reviewer: id, path: 'a.js', line: 1, text });
  const input = JSON.stringify({
    findings: [
      finding('a', INJECTION.why),
      finding('b', `SQL injection. ${INJECTION.why}`),
      finding('c', 'Misspelt comment'),
    ],
  });
  const run = (text) => muster(tempDir(), ['findings', 'merge', '--json'], { input: text });
  expect(
    run(input)
      .json.groups.map((group) => group.sort().join(''))
      .sort(),
  ).toEqual(['ab', 'c']);
  expect(run(`${input}\n{}`)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining('Line 2') });
});

it('exits 2 with one sentence outside a repository', () => {
  expect(muster(tempDir(), ['start', 'review', '--json'])).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining('git init'),
  });
});

it('refuses a newer store, and sets a damaged one aside', () => {
  const repo = shop();
  startRun(repo, 'review');
  const file = join(repo.dir, '.git', 'muster', 'state.db');
  openSqlite(file).exec('PRAGMA user_version = 999').close();
  expect(() => startRun(repo, 'review')).toThrow('newer Muster');
  writeFileSync(file, 'damaged '.repeat(1000));
  expect(() => startRun(repo, 'review')).toThrow('damaged');
  const aside = readdirSync(join(file, '..')).find((name) => name.includes('damaged'));
  expect(readFileSync(join(file, '..', aside), 'utf8')).toContain('damaged');
  expect(startRun(repo, 'review').step).toBe('spawn');
});

it("takes over a dead process's lease at once", () => {
  const repo = shop();
  const { run } = startRun(repo, 'review');
  withEngine(repo, ({ store }) => store.runs.update(run, { lease: 'process:4194303:1' }));
  expect(withEngine(repo, (engine) => engine.next(run).step)).toBe('spawn');
});

it('survives a kill in every call of a run, and repeats no finished job', async () => {
  const repo = shop();
  const random = seeded(7);
  const killedThenRun = async (args, input = '') => {
    const child = spawn(process.execPath, [join(ROOT, 'bin', 'muster'), ...args], {
      cwd: repo.dir,
      env: cleanEnv(),
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    child.stdin.on('error', () => undefined).end(input);
    setTimeout(() => child.kill('SIGKILL'), 60 + random.int(250));
    await once(child, 'close');
    return muster(repo.dir, args, { input });
  };
  const answered = [];
  let step = (await killedThenRun(['start', 'review', '--team', 'principal,quality', '--json'])).json;
  while (step.step === 'spawn') {
    const job = jobFrom(step.jobs[0].id, step.jobs[0].brief);
    answered.push(job.name);
    expect(
      (await killedThenRun(['submit', job.id], replyText(job, job.name === 'principal-1' && { findings: [INJECTION] })))
        .code,
    ).toBe(0);
    step = (await killedThenRun(['next', '--json'])).json;
  }
  expect(answered).toEqual(['lead', 'principal-1', 'quality-1', 'answer-quality', 'skeptic-1']);
  expect(musterJson(repo, 'show')).toMatchObject({ run: 'r1', verdict: 'BLOCK', findings: [{ id: 'f1' }] });
});

it('takes a report handed back through the SubagentHandback tool, and denies a bad one', () => {
  const repo = shop();
  const [{ id }] = startRun(repo, 'review --quick --team quality').jobs;
  const agent = { agent_id: 'a1', agent_type: 'muster:reviewer' };
  const handBack = (report) =>
    fireHook('pre-tool-use', repo.dir, {
      ...agent,
      hook_event_name: 'PreToolUse',
      tool_name: 'SubagentHandback',
      tool_input: { message: JSON.stringify({ job: id, ...report }) },
    });
  expect(handBack({ examined: [], findings: [] }).output.hookSpecificOutput).toMatchObject({
    permissionDecision: 'deny',
    permissionDecisionReason: expect.stringContaining('src/orders.js'),
  });
  expect(handBack({ examined: ['src/orders.js'], findings: [] }).stdout).toBe('');
  expect(
    fireHook('shepherd', repo.dir, { ...agent, hook_event_name: 'SubagentStop', last_assistant_message: 'Sent.' })
      .stdout,
  ).toBe('');
  expect(withEngine(repo, (engine) => engine.next('r1').verdict)).toBe('APPROVED');
});

it('has hooks that create nothing where Muster was never used', () => {
  const repo = shop();
  const { hooks } = JSON.parse(readFileSync(join(ROOT, 'hooks', 'hooks.json'), 'utf8'));
  for (const [event, entries] of Object.entries(hooks)) {
    for (const { args } of entries.flatMap((entry) => entry.hooks)) {
      const input = {
        hook_event_name: event,
        prompt: 'Hello',
        tool_name: 'Agent',
        tool_input: { prompt: 'Look around' },
      };
      expect(fireHook(/([\w-]+)\.js$/.exec(args[0])[1], repo.dir, input)).toMatchObject({
        code: 0,
        stdout: '',
        stderr: '',
      });
    }
  }
  expect(['.muster', '.git/muster'].filter((path) => existsSync(join(repo.dir, path)))).toEqual([]);
});

it('keeps the valid findings of a last attempt that dies while correcting its report', () => {
  const repo = shop();
  const [{ id, files }] = startRun(repo, 'review --quick --team quality').jobs;
  const step = withEngine(repo, (engine) => {
    loseAttempt(engine.store, engine.job(id), 'died');
    engine.submit(
      id,
      JSON.stringify({ job: id, examined: files, findings: [INJECTION, { ...INJECTION, line: 40, quote: 'gone()' }] }),
    );
    loseAttempt(engine.store, engine.job(id), 'died');
    return engine.next('r1');
  });
  expect(step.verdict).toBe('BLOCK');
});

it("charges a job neither for another conversation's agent nor for a crash of its own conversation", () => {
  const repo = shop();
  const [{ id, prompt }] = startRun(repo, 'review --quick --team quality').jobs;
  const job = () => withEngine(repo, (engine) => engine.job(id));
  fireHook('pre-tool-use', repo.dir, { hook_event_name: 'PreToolUse', tool_name: 'Agent', tool_input: { prompt } });
  const stale = {
    session_id: 'earlier',
    agent_id: 'a1',
    agent_type: 'muster:reviewer',
    last_assistant_message: JSON.stringify({ job: id }),
  };
  fireHook('shepherd', repo.dir, { hook_event_name: 'SubagentStop', ...stale });
  expect(job()).toMatchObject({ state: 'running', returns: 0 });
  fireHook('session', repo.dir, { hook_event_name: 'SessionStart', source: 'resume' });
  expect(job()).toMatchObject({ state: 'pending', attempt: 1 });
});
