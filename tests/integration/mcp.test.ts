import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, it } from 'vitest';
import { writeInstallRecord } from '../../src/git/install-record.ts';
import { locateRepository } from '../../src/git/locate.ts';
import { HookCall } from '../../src/hooks/hook-call.ts';
import { isToolName } from '../../src/hooks/mcp-commands.ts';
import { preToolUse } from '../../src/hooks/pre-tool-use.ts';
import { ROOT } from '../support/claude.ts';
import { changeBy, councilReply } from '../support/council.ts';
import { driveRun, withEngine } from '../support/drive.ts';
import { startGitHub } from '../support/github.ts';
import { GATE, goalRepo } from '../support/goal.ts';
import { briefOf, driveByTools, withMcp } from '../support/mcp.ts';
import { makeRepo, tempDir } from '../support/repo.ts';
import { INJECTION, SKIPPED_ITEM, shop } from '../support/shop.ts';

const team = ({ name }) => (name === 'principal-1' ? { findings: [INJECTION, SKIPPED_ITEM] } : undefined);
const ASKS_FIRST = { '.muster/config.toml': '[review]\nask_over_jobs = 1\n' };
const GATED = { '.muster/config.toml': '[gates]\ntest = "grep -q \'i = 0\' src/orders.js"\n' };
function fileOutside() {
  const file = join(tempDir(), 'diary.md');
  writeFileSync(file, 'Dear diary.\n');
  return file;
}
const { matcher } = JSON.parse(readFileSync(join(ROOT, 'hooks', 'hooks.json'), 'utf8')).hooks.PreToolUse[0];

it('lets a client that cannot ask drive a review through its question, then list and dismiss findings', async () => {
  const repo = shop().write(ASKS_FIRST);
  await withMcp({ cwd: tempDir(), flags: ['--path', repo.dir] }, async ({ call, raw }) => {
    const question = await call('start', { workflow: 'review', arguments: '--base "main" -- src' });
    expect(question).toMatchObject({ step: 'ask', instruction: expect.stringContaining('muster_answer with run r1') });
    await expect(call('answer', { run: 'r1', answer: 'maybe' })).rejects.toThrow('Answer one of: yes, no');
    const step = await call('answer', { run: 'r1', answer: 'yes' });
    expect(step.instruction).toContain('muster_next with run r1');
    const job = step.jobs[0].id;
    expect(await raw('submit', { job, report: 'Looks fine.' })).toMatchObject({
      isError: true,
      content: [{ text: expect.stringContaining('send the whole JSON report again') }],
      structuredContent: { job, recorded: false, faults: [expect.any(String)] },
    });
    expect(await call('submit', { job, failed: 'it crashed' })).toEqual({ job, state: 'pending' });
    expect(await driveByTools(call, step, team)).toMatchObject({ step: 'done', verdict: 'BLOCK' });

    const { findings } = await call('findings', { severity: ['critical'] });
    expect(findings).toMatchObject([{ title: INJECTION.title }]);
    const { branches } = await call('dismiss', { ids: [findings[0].id], reason: 'Ids are checked upstream.' });
    expect(branches).toMatchObject([{ verdict: 'CHANGES_REQUESTED' }]);
    expect(await call('show')).toMatchObject({ run: 'r1', status: 'done', verdict: 'CHANGES_REQUESTED' });
    expect((await call('findings')).findings).toMatchObject([{ title: SKIPPED_ITEM.title }]);
  });
  const events = withEngine(repo, ({ store }) => store.events.ofTypes(['finding.dismissed']));
  expect(events).toMatchObject([{ data: { by: 'mcp' } }]);
});

it('holds a task to its gates, convenes the council on them, and refuses what only the user may do', async () => {
  const repo = shop().write(GATED);
  await withMcp({ cwd: repo.dir }, async ({ call }) => {
    expect(await call('task')).toEqual({ task: null });
    await call('task_start', { title: 'Mend the total', scope: ['src/orders.js'] });
    expect(await call('task_complete')).toMatchObject({
      done: false,
      left: [expect.stringContaining('The test gate fails')],
      task: { status: 'open' },
    });
    for (const [name, input] of [
      ['task_scope', { add: ['.'], reason: 'It would be easier.' }],
      ['task_end', { status: 'done' }],
      ['start', { workflow: 'review', arguments: '“--post”' }],
      ['start', { workflow: 'review', arguments: '--requirements "see --help first" --yes' }],
      ['start', { workflow: 'implement', arguments: '--pr a refund' }],
    ])
      await expect(call(name, input)).rejects.toThrow('cannot ask them, so nothing was done');
    expect((await call('task')).task).toMatchObject({ status: 'open', scope: ['src/orders.js'] });

    const { checkpoint } = await call('checkpoint', { label: 'before the council' });
    expect(checkpoint).toMatchObject({ label: 'before the council', task: { title: 'Mend the total' } });
    const done = await driveByTools(call, await call('council'), (job) =>
      councilReply(job, { evidence: SKIPPED_ITEM }),
    );
    expect(done.summary).toContain(`try this once: ${changeBy('systems-thinker')}`);

    repo.write({ 'src/orders.js': repo.read('src/orders.js').replace('i = 1', 'i = 0') });
    expect(await call('task_complete')).toMatchObject({ done: true, left: [], task: { status: 'done' } });

    repo.write({ '.muster/config.toml': '[gates]\nlint = "true"\ntest = "no-such-runner"\n' });
    await call('task_start', { title: 'Mend the tax' });
    expect(await call('task_complete')).toMatchObject({
      done: false,
      left: [expect.stringContaining('The test gate (`no-such-runner`) could not run')],
      task: { status: 'open' },
    });
  });
});

it('reads no file outside the worktrees, widens no task and begins no delivery for a client that cannot ask', async () => {
  const repo = goalRepo();
  const outside = fileOutside();
  await withMcp({ cwd: repo.dir }, async ({ call }) => {
    symlinkSync(outside, join(repo.dir, '.git', 'link.md'));
    symlinkSync('.git/link.md', join(repo.dir, 'my notes.md'));
    for (const [workflow, words] of [
      ['review', `--spec plan.md --spec ${outside}`],
      ['review', `--sarif=${relative(repo.dir, outside)}`],
      ['review', '--spec .git/config'],
      ['resolve', '--from "my notes.md"'],
      ['plan', 'my -- notes.md'],
    ])
      await expect(call('start', { workflow, arguments: words })).rejects.toThrow(/outside the worktrees.*cannot ask/);
    repo.write({ 'my notes.md': null });

    await call('task_start', { title: 'Mend the manual', scope: ['README.md'] });
    const first = await call('start', { workflow: 'implement', arguments: 'plan.md' });
    expect(first.instruction).toContain('muster_exec with run r1');
    expect((await driveByTools(call, first)).question).toContain('Add that to its scope?');
    await expect(call('answer', { run: 'r1', answer: 'yes' })).rejects.toThrow('cannot ask them');
    expect(await call('answer', { run: 'r1', answer: 'no' })).toMatchObject({ step: 'done' });
    expect((await call('task')).task.scope).toEqual(['README.md']);

    const goal = { workflow: 'goal', arguments: 'plan.md --fresh' };
    const approve = async () => call('answer', { run: (await call('start', goal)).run, answer: 'approve' });
    expect(await approve()).toMatchObject({ step: 'exec' });
    repo.write({ '.muster/config.toml': `${GATE}[delivery.goal]\non_completion_instructions = "Push it."\n` });
    await expect(approve()).rejects.toThrow('cannot ask them');
    expect(await call('answer', { run: 'r3', answer: 'cancel' })).toMatchObject({ step: 'done' });
  });
});

it('puts each decision to the user where the client can ask, and does only what they accept', async () => {
  const repo = shop();
  driveRun(repo, 'review --quick', team);
  const asked = [];
  const replies = ['decline', 'cancel', 'accept', 'accept', 'accept'];
  const outside = fileOutside();
  await withMcp({ cwd: repo.dir, user: (message) => replies[asked.push(message) - 1] }, async ({ call }) => {
    const dismissal = { ids: ['f1'], reason: 'Ids are checked upstream.' };
    await expect(call('dismiss', { ...dismissal, ids: ['f9'] })).rejects.toThrow('There is no finding "f9"');
    await expect(call('dismiss', dismissal)).rejects.toThrow('The user declined');
    await expect(call('dismiss', dismissal)).rejects.toThrow('They gave no reply');
    expect((await call('findings')).findings).toHaveLength(2);
    expect((await call('dismiss', dismissal)).findings).toMatchObject([{ id: 'f1', status: 'dismissed' }]);

    await call('task_start', { title: 'Mend the total', scope: ['src'] });
    const { task } = await call('task_scope', { add: ['docs'], reason: 'The manual names it.' });
    expect(task.scope).toEqual(['src', 'docs']);
    expect(await call('task_complete')).toMatchObject({
      done: false,
      left: [expect.stringContaining('No gate has run')],
    });
    expect((await call('task_end', { status: 'abandoned' })).task.status).toBe('abandoned');

    const { jobs } = await call('start', { workflow: 'review', arguments: `--quick --full --spec ${outside}` });
    expect(await briefOf(call, jobs[0].id)).toContain('Dear diary.');
  });
  expect(asked).toHaveLength(5);
  expect(asked[4]).toContain(`This reads ${outside}`);
  expect(asked[0]).toContain(`f1 (critical): ${INJECTION.title}\nReason: Ids are checked upstream.`);
  expect(asked[3]).toContain('Add: docs\nReason: The manual names it.');
});

it('pages a long brief, and takes --yes from a trusted client but nothing from a job', async () => {
  const lines = Array.from({ length: 900 }, (_, at) => `export const face${at} = '${'😀'.repeat(12)}';\n`);
  const repo = shop()
    .commit({ 'src/faces.js': lines.join('') })
    .write(ASKS_FIRST);
  await withMcp({ cwd: repo.dir, flags: ['--trust-client'] }, async ({ call }) => {
    const { jobs } = await call('start', { workflow: 'review', arguments: '--quick --yes' });
    const { id, brief } = jobs.find(({ files }) => files.includes('src/faces.js'));
    expect((await call('brief', { job: id })).next).toBeGreaterThan(0);
    expect(await briefOf(call, id)).toBe(readFileSync(brief, 'utf8'));
    await withMcp({ cwd: repo.dir, flags: ['--trust-client'], env: { MUSTER_JOB: id } }, async (job) => {
      await expect(job.call('abandon')).rejects.toThrow('a subagent may not');
    });
    expect(await call('abandon')).toMatchObject({ step: 'done', summary: expect.stringContaining('abandoned') });
  });
});

it('reports progress during a long command, and publishes no release unasked', { tags: ['slow'] }, async () => {
  const repo = makeRepo({ '.muster/config.toml': '[gates]\ntest = "echo noise; sleep 11"\n' });
  const github = startGitHub(repo);
  const commits = [repo.commit({ 'a.js': '1\n' }, 'fix: round refunds').git('rev-parse', '--short=8', 'HEAD')];
  await withMcp({ cwd: repo.dir, env: github.env }, async ({ client, call }) => {
    expect(await call('start', { workflow: 'release', arguments: '1.0.0' })).toMatchObject({ step: 'exec' });
    expect(await call('exec')).toMatchObject({ step: 'exec' });
    const beats = [];
    const running = client.callTool({ name: 'muster_exec', arguments: {} }, { onprogress: (beat) => beats.push(beat) });
    const writer = () => ({ entries: [{ section: 'Fixed', text: 'Refunds round.', commits }] });
    const { run, question } = await driveByTools(call, (await running).structuredContent, writer);
    expect(beats[0]).toEqual({ progress: 1 });
    expect(question).toContain('publish the release');
    await expect(call('answer', { run, answer: 'yes' })).rejects.toThrow('cannot ask them');
    expect(await call('answer', { run, answer: 'No' })).toMatchObject({ step: 'done' });
  });
  expect(github.state().releases).toEqual([]);
});

it('starts by the command in the manual, describes its tools, and answers bad input with the cause', async () => {
  const repo = makeRepo({ 'a.js': '1\n' });
  writeInstallRecord(locateRepository(repo.dir));
  const [, line] = /sh -c '(.*)'/.exec(readFileSync(join(ROOT, 'docs', 'mcp.md'), 'utf8'));
  await withMcp({ cwd: repo.dir, server: { command: 'sh', args: ['-c', line] } }, async ({ client, call }) => {
    const { tools } = await client.listTools();
    expect(tools.filter(({ name }) => !isToolName(name) || !new RegExp(matcher).test(`mcp__any__${name}`))).toEqual([]);
    const reading = tools.filter(({ annotations }) => annotations.readOnlyHint).map(({ name }) => name);
    expect(reading).toEqual(['muster_brief', 'muster_show', 'muster_findings', 'muster_task']);
    for (const [name, input, cause] of [
      ['start', { workflow: 'reveiw' }, 'workflow'],
      ['start', { workflow: 'review', arguments: '--quik' }, 'Did you mean --quick?'],
      ['start', { workflow: 'review', arguments: `--path ${makeRepo().dir}` }, 'Start a server there'],
      ['show', {}, 'There is no run'],
      ['brief', { job: '../../a.js' }, 'There is no'],
      ['submit', { job: 'r1.x' }, 'Give either'],
      ['findings', { severty: ['high'] }, 'severty'],
      ['dismiss', { ids: ['f1'], reason: ' ' }, 'must not be blank'],
      ['task_complete', {}, 'No task is open'],
    ])
      await expect(call(name, input)).rejects.toThrow(cause);
    expect(await call('findings')).toEqual({ findings: [] });
  });
  expect(existsSync(join(repo.dir, '.git', 'muster', 'state.db'))).toBe(false);
});

it('has the hook judge each tool as it does the same act in Bash, and watch no other tool', () => {
  const repo = makeRepo({ 'a.js': '1\n' });
  function decide(tool, tool_input, who) {
    const call = new HookCall({
      session_id: 's1',
      cwd: repo.dir,
      tool_name: `mcp__a__muster_${tool}`,
      tool_input,
      ...who,
    });
    const output = preToolUse(call);
    expect(call.failures).toEqual([]);
    return output?.hookSpecificOutput.permissionDecision ?? 'pass';
  }
  for (const [tool, input, ...expected] of [
    ['findings', {}, 'pass', 'pass'],
    ['brief', { job: 'r1.lead' }, 'pass', 'pass'],
    ['start', { workflow: 'review' }, 'pass', 'deny'],
    ['start', { workflow: 'review', arguments: "'--ensure-pr'" }, 'ask', 'deny'],
    ['council', { problem: 'the --yes flag hangs' }, 'pass', 'deny'],
    ['submit', { job: 'r1.lead' }, 'pass', 'deny'],
    ['exec', {}, 'pass', 'deny'],
    ['answer', { run: 'r1', answer: '--help' }, 'ask', 'deny'],
    ['dismiss', { ids: 7 }, 'ask', 'deny'],
    ['task_scope', { add: ['.'] }, 'ask', 'deny'],
    ['task_complete', {}, 'pass', 'deny'],
  ])
    expect([tool, decide(tool, input, {}), decide(tool, input, { agent_id: 'a1' })]).toEqual([tool, ...expected]);
  const names = ['Bash', 'Edit', 'Agent', 'TodoWrite', 'ListAgents', 'mcp__files__Write'];
  expect(names.filter((name) => new RegExp(matcher).test(name))).toEqual(['Bash', 'Edit', 'Agent']);
});

it('keeps the SDK out of every other bundle', () => {
  const hasSdk = (name) => readFileSync(join(ROOT, 'dist', `${name}.js`), 'utf8').includes('elicitation/create');
  expect(['mcp', 'cli', 'conductor', 'usher', 'pre-tool-use'].filter(hasSdk)).toEqual(['mcp']);
});
