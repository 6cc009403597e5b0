import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT, runClaude, textOf } from '../support/claude.ts';
import { driveRun, withEngine } from '../support/drive.ts';
import { SERVER } from '../support/mcp.ts';
import { latestText, scriptedModel } from '../support/script.ts';
import { INJECTION, shop } from '../support/shop.ts';

const ARGS = ['--mcp-config', JSON.stringify({ mcpServers: { mine: SERVER } }), '--allowedTools', 'mcp__mine'];
const use = (name, input = {}) => ({ tool: `mcp__mine__muster_${name}`, input });
const agentCall = (prompt) => ({
  tool: 'Agent',
  input: { description: 'Work', subagent_type: 'general-purpose', prompt, run_in_background: false },
});
const turnOf = ({ messages }) => messages.filter(({ role }) => role === 'assistant').length;
const agent = () => ({ findings: [INJECTION] });
const START = use('start', { workflow: 'review', arguments: '--quick --team security:1' });
const DISMISS = use('dismiss', { ids: ['f1'], reason: 'Ids are checked upstream.' });
const statusOf = (repo) => withEngine(repo, ({ store }) => store.findings.get('f1').finding.status);

/** A user who agrees to Claude Code's permission prompts, and gives no reply to a server's own questions. */
const user = { command: process.execPath, args: [join(ROOT, 'tests', 'support', 'agreeing-user.mjs')] };
const AGREES = [
  '--mcp-config',
  JSON.stringify({ mcpServers: { mine: SERVER, user } }),
  '--permission-prompt-tool',
  'mcp__user__agree',
];

/** A user who accepts a server's questions. */
const accept = JSON.stringify({ hookSpecificOutput: { hookEventName: 'Elicitation', action: 'accept', content: {} } });
const ACCEPTS = [
  '--settings',
  JSON.stringify({ hooks: { Elicitation: [{ hooks: [{ type: 'command', command: 'echo', args: [accept] }] }] } }),
];

it('with the plugin, the hooks finish a run that a tool started, and hold the tools to their rules', async () => {
  const repo = shop();
  const heard = {};
  const main = (_, request) => {
    const who = request.agentId ? 'subagent' : 'main';
    heard[who] = [...(heard[who] ?? []), latestText(request)];
    const turns = request.agentId ? [[DISMISS]] : [[START], undefined, [DISMISS], [agentCall('Dismiss f1.')]];
    return turns[turnOf(request)];
  };
  await runClaude({ cwd: repo.dir, prompt: 'Review this.', args: ARGS, model: scriptedModel({ agent, main }) });
  expect(heard.main[1]).toContain('call Agent once per job');
  expect(heard.main[2]).toContain('"verdict":"BLOCK"');
  expect(heard.main[3]).toContain("Muster (authority): This dismisses a finding. That is the user's to decide.");
  expect(heard.subagent[1]).toContain('which a subagent may not do');
  expect(statusOf(repo)).toBe('open');
});

it.for([
  ["a hook's prompt, agreed to, is not put again", ROOT, 'dismissed'],
  ['leave to call a tool is no consent to a dismissal', null, 'open'],
])('%s', { tags: ['slow'] }, async ([, pluginDir, status]) => {
  const repo = shop();
  driveRun(repo, 'review --quick --team security:1', agent);
  await runClaude({
    cwd: repo.dir,
    prompt: 'Dismiss f1.',
    pluginDir,
    args: AGREES,
    model: (request) => (turnOf(request) === 0 ? [DISMISS] : ['Done.']),
  });
  expect(statusOf(repo)).toBe(status);
});

it('without the plugin, the model relays the reports, and the server asks the user itself', async () => {
  const repo = shop().write({ '.muster/config.toml': '[review]\nask_over_jobs = 1\n' });
  let jobs = [];
  function main(step, request) {
    if (turnOf(request) === 0) return [use('start', { workflow: 'review', arguments: '--quick --team security:2' })];
    if (step?.step === 'ask') return [use('answer', { run: step.run, answer: 'yes' })];
    if (step?.step === 'spawn') {
      jobs = step.jobs;
      return jobs.map(({ prompt }) => agentCall(prompt));
    }
    if (step) return undefined;
    const replies = request.messages.findLast(({ role }) => role === 'user').content;
    const reportOf = (id) => replies.map(textOf).find((reply) => reply.includes(`"${id}"`));
    const submits = jobs.splice(0).map(({ id }) => use('submit', { job: id, report: reportOf(id) }));
    return submits.length > 0 ? submits : [use('next')];
  }
  const { result } = await runClaude({
    cwd: repo.dir,
    prompt: 'Review this.',
    pluginDir: null,
    args: [...ARGS, '--max-turns', '8', ...ACCEPTS],
    model: scriptedModel({ agent, main }),
  });
  expect(result.result).toContain('BLOCK');
  expect(statusOf(repo)).toBe('open');
});
