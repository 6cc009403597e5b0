import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { muster } from '../support/cli.ts';
import { driveRun, musterJson, startRun, withEngine } from '../support/drive.ts';
import { fireHook } from '../support/hook.ts';
import { tempDir } from '../support/repo.ts';
import { shop } from '../support/shop.ts';

function tasked(...more) {
  const repo = shop();
  musterJson(repo, 'task', 'start', '--title', 'Orders', '--scope', 'src', '!src/db.js', ...more);
  return repo;
}

const preTool = (repo, tool_name, tool_input, more = {}) =>
  fireHook('pre-tool-use', repo.dir, { hook_event_name: 'PreToolUse', tool_name, tool_input, ...more }).output;
const decision = (repo, command, more) =>
  preTool(repo, 'Bash', { command }, more)?.hookSpecificOutput?.permissionDecision;
const ran = (repo, command, error) =>
  fireHook('post-tool-use', repo.dir, {
    hook_event_name: error ? 'PostToolUseFailure' : 'PostToolUse',
    tool_name: 'Bash',
    tool_input: { command },
    tool_response: { stdout: 'Error: only a word' },
    error,
  }).output?.hookSpecificOutput.additionalContext;
const stop = (repo, message, more = {}, hook = 'stop') =>
  fireHook(hook, repo.dir, { hook_event_name: 'Stop', last_assistant_message: message, ...more }).output;
let edits = 0;
const edit = (repo) => repo.write({ 'src/edit.js': `${edits++}\n` });
const REVIEWER = { agent_id: 'a1', agent_type: 'muster:reviewer' };

describe('before a tool', () => {
  it('denies writes outside the scope, through cd, .. and links', () => {
    const repo = tasked();
    symlinkSync('../docs', join(repo.dir, 'src', 'door'));
    const outside = [
      'cd src && echo a > ../a',
      'tee src/door/a',
      "sed -i.bak 's/a/b/' src/db.js",
      'mv src/orders.js lib.js',
      'cp /etc/hosts .',
      'rm src/*.js',
      'touch /opt/a',
      'git restore --staged --worktree src/db.js',
    ];
    const free = [
      'cp src/db.js src/copy.js',
      'echo a > /dev/null 2>&1',
      'touch /tmp/a',
      "sed 's/a/b/' README.md",
      'rm src/door',
      'git restore -S src/db.js',
    ];
    expect([...outside, ...free].filter((command) => decision(repo, command) === 'deny')).toEqual(outside);
    expect(preTool(repo, 'Write', { file_path: join(repo.dir, 'src/new.js') })).toBeUndefined();
    expect(
      preTool(repo, 'NotebookEdit', { notebook_path: 'a.ipynb' }).hookSpecificOutput.permissionDecisionReason,
    ).toMatch(/src, !src\/db.js.*task scope add/);
    musterJson(repo, 'task', 'scope', 'add', 'src/db.js');
    expect(preTool(repo, 'Edit', { file_path: 'src/db.js' })).toBeUndefined();
  });

  it('lets a review agent read and nothing more', () => {
    const commands = ['git show HEAD:a 2>/dev/null | head', 'echo a > a', 'git commit -m a', 'git diff --output=a'];
    expect(commands.map((command) => decision(shop(), command, REVIEWER))).toEqual([undefined, 'deny', 'deny', 'deny']);
  });

  it("keeps the user's verbs from agents, unless the user just chose that", () => {
    const repo = tasked();
    const widen = 'muster task scope add docs';
    expect([
      decision(repo, widen),
      decision(repo, widen, { agent_id: 'a' }),
      decision(repo, 'muster review --yes'),
      decision(repo, 'muster task end'),
    ]).toEqual(['ask', 'deny', 'ask', undefined]);
    fireHook('prompt', repo.dir, { hook_event_name: 'UserPromptSubmit', prompt: '/muster:task scope add docs' });
    expect([decision(repo, widen), decision(repo, `${widen} lib`)]).toEqual([undefined, 'ask']);
    ran(repo, 'npm test', 'Exit code 1');
    expect(decision(repo, 'muster task end')).toBe('ask');
  });

  it('warns or keeps quiet as configured, and still guards with a broken config or store', () => {
    const repo = tasked();
    const guarded = (config) =>
      preTool(repo.write({ '.muster/config.toml': config }), 'Bash', { command: 'git reset --hard' });
    expect(guarded('[hooks]\nguard = "Warn"').hookSpecificOutput).toEqual({
      hookEventName: 'PreToolUse',
      additionalContext: expect.stringContaining('uncommitted'),
    });
    expect(guarded('[hooks]\nguard = "off"')).toBeUndefined();
    expect(guarded('[hooks]\nguard = "no"')).toMatchObject({
      systemMessage: expect.stringContaining('hooks.guard must be one of'),
      hookSpecificOutput: { permissionDecision: 'ask' },
    });
    expect(guarded('[hooks]\nguard = "no"').systemMessage).toBeUndefined();
    expect(readFileSync(join(repo.dir, '.git/muster/hooks.log'), 'utf8')).toContain('hooks.guard');
    for (const suffix of ['', '-wal'])
      writeFileSync(join(repo.dir, `.git/muster/state.db${suffix}`), 'damaged '.repeat(999));
    expect(guarded('').hookSpecificOutput.permissionDecision).toBe('ask');
  });
});

describe('after a command', () => {
  it('keeps the last errors, raises the tier, applies it, and warns of the last iterations', () => {
    const repo = tasked('--iterations', '5');
    const error = `Exit code 1\n${Array.from({ length: 30 }, (_, line) => line).join('\n')}`;
    expect([1, 2, 3].map(() => ran(edit(repo), 'npm test', error))).toEqual([
      undefined,
      undefined,
      expect.stringContaining('opus'),
    ]);
    const { gates, escalations } = musterJson(repo, 'task', 'show');
    expect([gates[0].errors.length, gates[0].errors.at(-1), escalations.length]).toEqual([20, '29', 1]);
    expect(preTool(repo, 'Agent', { prompt: 'Fix it', model: 'haiku' }).hookSpecificOutput.updatedInput).toEqual({
      prompt: 'Fix it',
      model: 'opus',
    });
    expect([1, 2].map(() => preTool(repo, 'Bash', { command: 'ls' })?.hookSpecificOutput.additionalContext)).toEqual([
      expect.stringContaining('3 iterations'),
      undefined,
    ]);
  });

  it('reminds of the criteria once, and reports a file changed unseen', () => {
    const repo = edit(tasked('--criteria', 'Totals add up'));
    expect([ran(repo, 'npm test'), ran(repo, 'npm test')]).toEqual([
      expect.stringContaining('Totals add up'),
      undefined,
    ]);
    expect(ran(repo.write({ 'generated.txt': 'a' }), 'node generate.js')).toContain('generated.txt');
  });
});

describe('at a stop', () => {
  it('holds a stale pass, checks the claim of completion, and ends the task on evidence', () => {
    const repo = edit(tasked());
    expect(stop(repo, 'EXIT_SIGNAL: true').reason).toContain('No gate has run');
    ran(repo, 'npm test');
    expect(stop(edit(repo), 'EXIT_SIGNAL: true').reason).toContain('since the last edit');
    ran(repo, 'npm test');
    expect(stop(repo, 'EXIT_SIGNAL: true').decision).toBeUndefined();
    expect(musterJson(repo, 'task', 'show')).toBeNull();
  });

  it('takes no claim while a gate cannot run, at no cost, until it is switched off', () => {
    const repo = tasked();
    const gatesWith = (test) => {
      repo.write({ '.muster/config.toml': `[gates]\nlint = "true"\ntest = "${test}"\n` });
      return muster(repo.dir, ['gates']).code;
    };
    expect([gatesWith('no-such-runner'), gatesWith('nor-this-one')]).toEqual([1, 1]);
    expect(stop(repo, 'EXIT_SIGNAL: true').reason).toContain('The test gate (`nor-this-one`) could not run');
    const again = [1, 2, 3].map(() => stop(repo, 'EXIT_SIGNAL: true', { stop_hook_active: true }).decision);
    expect(again).toEqual(['block', 'block', undefined]);
    expect(musterJson(repo, 'task', 'show')).toMatchObject({ status: 'open', iterations: { used: 0 } });
    expect(gatesWith('')).toBe(0);
    expect(stop(repo, 'EXIT_SIGNAL: true').systemMessage).toContain('is done');
  });

  it('lets another conversation, a question and a wait for agents stop', () => {
    const repo = tasked();
    ran(repo, 'npm test', 'Exit code 1');
    expect(stop(repo, 'Done.').decision).toBe('block');
    expect(stop(repo, 'Done.', { session_id: 'other' })).toBeUndefined();
    expect(stop(repo, 'Should totals include tax?')).toBeUndefined();
    expect(
      stop(repo, 'Waiting.', { background_tasks: [{ id: 'a', type: 'subagent', status: 'running' }] }),
    ).toBeUndefined();
    expect(musterJson(repo, 'checkpoint', 'list')).toHaveLength(1);
  });

  it('sends back an agent that gives up, three times, and only with a task open', () => {
    expect(stop(shop(), 'I give up.', {}, 'persistence')).toBeUndefined();
    const repo = tasked();
    const answers = [false, true, true, true].map((stop_hook_active) =>
      stop(repo, 'I give up.', { stop_hook_active }, 'persistence'),
    );
    expect(answers.map((answer) => answer.decision ?? answer.systemMessage)).toEqual([
      'block',
      'block',
      'block',
      expect.stringContaining('no progress'),
    ]);
  });
});

it('restores a checkpoint, saving the present and touching neither index nor stash', () => {
  const repo = tasked().write({ 'src/kept.js': 'then\n', 'src/db.js': null });
  const { id } = musterJson(repo, 'checkpoint', 'save');
  repo.write({ 'src/kept.js': 'now\n', 'src/later.js': 'later\n', 'src/db.js': 'back\n' }).git('add', 'src/later.js');
  musterJson(repo, 'task', 'end');
  const index = readFileSync(join(repo.dir, '.git/index'));
  const { saved } = musterJson(repo, 'checkpoint', 'restore', id);
  const files = () =>
    ['kept', 'later', 'db'].map((name) => existsSync(join(repo.dir, `src/${name}.js`)) && repo.read(`src/${name}.js`));
  expect(files()).toEqual(['then\n', false, false]);
  expect(musterJson(repo, 'task', 'show').status).toBe('open');
  musterJson(repo, 'checkpoint', 'restore', saved.id);
  expect(files()).toEqual(['now\n', 'later\n', 'back\n']);
  expect(readFileSync(join(repo.dir, '.git/index'))).toEqual(index);
  expect(repo.git('stash', 'list')).toBe('');
});

describe('the shepherd', () => {
  let agents = 0;
  function ends(repo, agent_type, reply, { prompt = 'Work', tools = [], work = () => undefined } = {}) {
    const agent = { agent_id: `a${agents++}`, agent_type };
    const agent_transcript_path = join(tempDir(), 'agent.jsonl');
    const calls = tools.map(([name, input, result]) => ({
      type: 'assistant',
      message: {
        content: [
          { type: 'tool_use', name, input },
          { type: 'tool_result', content: result },
        ],
      },
    }));
    writeFileSync(
      agent_transcript_path,
      [{ type: 'user', message: { content: prompt } }, ...calls].map((line) => JSON.stringify(line)).join('\n'),
    );
    fireHook('shepherd', repo.dir, { ...agent, hook_event_name: 'SubagentStart' });
    work();
    return fireHook('shepherd', repo.dir, {
      ...agent,
      hook_event_name: 'SubagentStop',
      agent_transcript_path,
      last_assistant_message: reply,
    }).output?.reason;
  }
  const advice = (repo) =>
    fireHook('prompt', repo.dir, { hook_event_name: 'UserPromptSubmit', prompt: '<task-notification>' }).output
      ?.hookSpecificOutput.additionalContext;
  const configured = (type, rule) =>
    tasked().commit({ '.muster/config.toml': `[shepherd.${type}]\n${rule} = "block"\n` });

  it("only advises on an agent that is not Muster's, unless configured", () => {
    const repo = edit(tasked());
    expect(ends(repo, 'coder', 'Fixed!', { tools: [['Bash', {}]] })).toBeUndefined();
    expect(advice(repo)).toMatch(/changed no file[\s\S]*\/muster:review/);
    expect(ends(configured('coder', 'changed'), 'coder', 'Fixed!')).toContain('changed no file');
  });

  it.each([
    ['src/auth.js', 'check();\n'],
    ['src/big.js', 'step();\n'.repeat(51)],
  ])('requires a review of %s before the task can end', (path, text) => {
    const repo = configured('coder', 'risky_needs_review');
    ends(repo, 'coder', 'Done.', { tools: [['Write', {}]], work: () => repo.write({ [path]: text }) });
    expect(muster(repo.dir, ['task', 'end'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('review is required'),
    });
    driveRun(repo, 'review --quick --team quality');
    expect(musterJson(repo, 'task', 'end').status).toBe('done');
  });

  it('sends back an explorer that invents a path, and a synthesis that drops a critical finding', () => {
    const reply =
      'Orders live in src/orders.js:3 and src/billing/tax.js. See https://example.com/a/b.html.\nYou could create src/new.js.';
    expect(ends(configured('Explore', 'paths_exist'), 'Explore', reply)).toMatch(/exist: src\/billing\/tax.js\./);
    const prompt = 'CRITICAL src/db.js:4 injection\ncritical src/orders.js:9 total\nlow src/a.js:1 name';
    expect(ends(configured('synthesizer', 'keeps_critical'), 'synthesizer', 'Fix src/db.js:4.', { prompt })).toMatch(
      /at src\/orders.js:9\./,
    );
  });

  it('voids the report of a reviewer that did not read its brief, or stopped before the code', () => {
    const repo = shop();
    const [{ id, prompt, brief, files }] = startRun(repo, 'review --quick --team quality').jobs;
    const reviewer = (tools) =>
      ends(repo, 'muster:reviewer', JSON.stringify({ job: id, examined: files, findings: [] }), { prompt, tools });
    const text = readFileSync(brief, 'utf8');
    expect(reviewer([])).toContain('not read your brief');
    expect(reviewer([['Read', { file_path: brief }, text.slice(0, 500)]])).toContain(
      'not read the diff of "src/orders.js"',
    );
    expect(reviewer([['Read', { file_path: brief }, text]])).toBeUndefined();
    expect(withEngine(repo, (engine) => engine.next('r1').verdict)).toBe('APPROVED');
  });
});

it.each([
  ['pre-tool-use', 'PreToolUse'],
  ['post-tool-use', 'PostToolUseFailure'],
  ['stop', 'Stop'],
  ['persistence', 'Stop'],
  ['shepherd', 'SubagentStop'],
  ['prompt', 'UserPromptSubmit'],
  ['session', 'SessionEnd'],
])('%s survives empty, malformed, huge and deeply nested input', (hook, hook_event_name) => {
  const repo = tasked();
  const filled = (value) => ({
    hook_event_name,
    tool_name: 'Bash',
    tool_input: { command: value },
    prompt: value,
    error: value,
    last_assistant_message: value,
    agent_type: 'Explore',
    background_tasks: [value],
  });
  for (const input of ['', '{"cwd":', '['.repeat(200_000), filled(null), filled('"I/a.b `'.repeat(1_250_000))]) {
    const { code, stderr, output } = fireHook(hook, repo.dir, input);
    expect({ code, stderr, message: output?.systemMessage }).toEqual({ code: 0, stderr: '', message: undefined });
  }
});

it('refuses to restore a checkpoint over a file that has since been ignored', () => {
  const repo = shop().write({ 'local.txt': 'then\n' });
  const { id } = musterJson(repo, 'checkpoint', 'save');
  repo.write({ '.gitignore': 'local.txt\n', 'local.txt': 'now\n' });
  expect(muster(repo.dir, ['checkpoint', 'restore', id])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('local.txt'),
  });
  expect(repo.read('local.txt')).toBe('now\n');
});
