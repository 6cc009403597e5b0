import { afterAll, beforeEach, expect, it } from 'vitest';
import { forgetTold, markTold } from '../../src/engine/told.ts';
import { Repository } from '../../src/git/repository.ts';
import { HookCall } from '../../src/hooks/hook-call.ts';
import { postToolUse } from '../../src/hooks/post-tool-use.ts';
import { preToolUse } from '../../src/hooks/pre-tool-use.ts';
import { prompt } from '../../src/hooks/prompt.ts';
import { Store } from '../../src/store/store.ts';
import { WORKFLOWS } from '../../src/workflows/catalog.ts';
import { makeRepo } from '../support/repo.ts';

const SUBAGENT = { agent_id: 'a1', agent_type: 'general-purpose' };
const stores = [];
let repo;
let store;

beforeEach(() => {
  repo = makeRepo({ 'a.js': '1\n' });
  store = Store.open(Repository.open(repo.dir).commonDir);
  stores.push(store);
});
afterAll(() => {
  for (const each of stores) each.close();
});

function fire(hook, input) {
  const call = new HookCall({ session_id: 's1', cwd: repo.dir, ...input });
  const output = hook(call);
  call.store.close();
  expect(call.failures).toEqual([]);
  return output;
}

const types = (text) => fire(prompt, { hook_event_name: 'UserPromptSubmit', prompt: text });
const picks = (label) => fire(postToolUse, { tool_name: 'AskUserQuestion', tool_response: { answers: { q: label } } });
const runs = (command, who = {}) =>
  fire(preToolUse, { tool_name: 'Bash', tool_input: { command }, ...who })?.hookSpecificOutput?.permissionDecision ??
  'pass';

function started(lane = 'one') {
  const id = store.runs.create({ workflow: 'pipeline', lane, branch: 'main', home: repo.dir, worktree: repo.dir });
  store.runs.update(id, { session: 's1' });
  return id;
}

function asks(run, question) {
  forgetTold(store, run);
  markTold(store, 's1', { step: 'ask', run, question, options: ['yes', 'no'] });
}

it('takes nothing that was said before a question as its answer', () => {
  types('yes, run the pipeline');
  const run = started();
  asks(run, 'Review?');
  expect(runs(`muster answer ${run} yes`)).toBe('ask');

  forgetTold(store, run);
  types('yes, that looks right so far');
  asks(run, 'Review?');
  expect(runs(`muster answer ${run} yes`)).toBe('ask');

  types('yes');
  asks(run, 'Resolve?');
  expect(runs(`muster answer ${run} yes`)).toBe('ask');
});

it("takes the user's next message or pick, once, for that run and that option", () => {
  const [run, other] = [started(), started('two')];
  asks(run, 'Review?');
  types('No, stop here.');
  asks(other, 'Review?');
  expect(runs(`muster answer ${run} yes`)).toBe('ask');
  expect(runs(`muster answer ${other} no`)).toBe('ask');
  expect(runs(`muster answer ${run} no`, SUBAGENT)).toBe('deny');
  expect(runs(`muster answer ${run} no --json`)).toBe('pass');
  expect(runs(`muster answer ${run} no --json`)).toBe('ask');

  picks('Yes (Recommended)');
  expect(runs(`muster answer ${run} yes`)).toBe('pass');
  picks('Keep the plan (Recommended)');
  expect(runs(`muster answer ${run} 'keep the plan'`)).toBe('pass');
});

it('asks about --yes and about opening a pull request, unless the slash command had them', () => {
  types('/muster:pipeline add a cart');
  for (const line of ['start pipeline add a cart --yes', 'pipeline add a cart --pr', 'start implement cart --pr']) {
    expect(runs(`muster ${line}`), line).toBe('ask');
  }
  expect(runs('muster start review --pr 42')).toBe('pass');
  types('/muster:pipeline add a cart --yes --pr');
  expect(runs("muster start pipeline 'add a cart' --yes --pr --json")).toBe('pass');
});

it('lets a subagent look, but neither start a workflow nor switch the routing', () => {
  const starts = WORKFLOWS.flatMap(({ name }) => [name, `start ${name}`]);
  for (const line of [...starts, 'ambient on', 'ambient off', 'gc', 'sync']) {
    expect([runs(`muster ${line}`, SUBAGENT), runs(`muster ${line}`)], line).toEqual(['deny', 'pass']);
  }
  for (const line of ['show', 'ambient status', 'review --help']) expect(runs(`muster ${line}`, SUBAGENT)).toBe('pass');
});

it("asks about a verb that writes or decides, even where its name is among another command's words", () => {
  types('/muster:review the post handler and the MCP server');
  const lines = [
    'post',
    'mcp',
    'eval cases',
    'matrix gather x',
    'state restore x',
    'show --write json=a',
    'show --write=json=a',
  ];
  for (const line of lines)
    expect([runs(`muster ${line}`, SUBAGENT), runs(`muster ${line}`)], line).toEqual(['deny', 'ask']);
});

it("holds Muster's agents to the default branch's guard rules on a branch that has deleted them", () => {
  repo.commit({ '.muster/config.toml': "[[guard.rules]]\npattern = '^git show .*vault'\ndecision = 'deny'\n" });
  repo.branch('theirs').commit({ '.muster/config.toml': null });
  const line = 'git show HEAD:vault/key';
  expect([runs(line, { ...SUBAGENT, agent_type: 'muster:reviewer' }), runs(line)]).toEqual(['deny', 'pass']);
});
