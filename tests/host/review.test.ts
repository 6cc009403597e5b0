import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT, runClaude, textOf } from '../support/claude.ts';
import { musterJson } from '../support/drive.ts';
import { scriptedModel } from '../support/script.ts';
import { INJECTION, SKIPPED_ITEM, shop } from '../support/shop.ts';

/** The security reviewer first quotes code that is not there. */
function team({ name, turn }) {
  if (name === 'security-1')
    return { findings: [turn === 0 ? { ...INJECTION, quote: 'db.raw(userInput)' } : INJECTION] };
  if (name === 'principal-1') return { findings: [SKIPPED_ITEM, { ...INJECTION, line: 3 }] };
}

function mainConversation(requests) {
  return requests.filter(({ agentId }) => !agentId).at(-1).messages;
}

function toolsCalled(messages) {
  const blocks = messages.flatMap(({ content }) => (Array.isArray(content) ? content : []));
  return [...new Set(blocks.filter(({ type }) => type === 'tool_use').map(({ name }) => name))];
}

/** The command's text, and every line that a hook added to the conversation. */
function bytesFromMuster(messages) {
  const lines = messages.filter(({ role }) => role !== 'assistant').flatMap((message) => textOf(message).split('\n'));
  const added = lines.filter((line) => /Muster|muster:|\{"step"/.test(line)).join('\n');
  return Buffer.byteLength(added) + readFileSync(join(ROOT, 'commands', 'review.md')).length;
}

describe.each([
  ['background', true],
  ['foreground', false],
])('/muster:review with %s agents', (_, background) => {
  it('sends a bad report back, and finishes with no tool but Agent and no permission prompt', async () => {
    const repo = shop();
    const heard = [];
    const agent = (job) => {
      if (job.name === 'tests-1' && job.turn === 0) {
        const [, read] = /`(git show \w+):<path>`/.exec(job.text);
        return [{ tool: 'Bash', input: { command: `${read}:src/db.js` } }];
      }
      heard.push(job.heard);
      return team(job);
    };
    const { result, requests } = await runClaude({
      cwd: repo.dir,
      prompt: '/muster:review',
      model: scriptedModel({ agent, background }),
    });

    const shown = musterJson(repo, 'show');
    expect(shown).toMatchObject({ status: 'done', verdict: 'BLOCK' });
    expect(shown.findings).toMatchObject([
      { line: 4, class: 'blocking', status: 'open', confidence: 100, reviewers: ['principal-1', 'security-1'] },
      { line: 9, severity: 'high', exchanges: [{ move: 'UPHOLD' }] },
    ]);
    expect(heard.join('\n')).toContain('findings[0].quote is not in src/orders.js');
    expect(heard.join('\n')).toContain('export const db');
    expect(result.permission_denials).toEqual([]);
    const messages = mainConversation(requests);
    expect(messages.map(textOf).join('\n')).toContain(shown.report);
    expect(toolsCalled(messages)).toEqual(['Agent']);
    expect(bytesFromMuster(messages)).toBeLessThanOrEqual(8192);
    expect(repo.git('status', '--porcelain')).toBe('');
  });

  it('starts a dead reviewer once more, then gives INCOMPLETE', async () => {
    const repo = shop();
    const dead = new Set();
    const agent = ({ name, request }) =>
      name === 'security-1' && dead.add(request.agentId) ? { status: 400 } : undefined;
    await runClaude({ cwd: repo.dir, prompt: '/muster:review --quick', model: scriptedModel({ agent, background }) });
    expect(musterJson(repo, 'show')).toMatchObject({ verdict: 'INCOMPLETE', failed: [{ job: 'security-1' }] });
    expect(dead.size).toBe(2);
  });
});

it('holds each agent to its own model, whatever the main model passes', async () => {
  const repo = shop().write({ '.muster/config.toml': '[models]\nreviewer = "haiku"\n' });
  const main = (step) =>
    step?.jobs?.map(({ prompt }) => ({
      tool: 'Agent',
      input: { description: 'Review', prompt, run_in_background: false },
    }));
  const { requests } = await runClaude({
    cwd: repo.dir,
    prompt: '/muster:review --quick',
    model: scriptedModel({ main }),
  });
  const models = new Set(requests.filter(({ agentId }) => agentId).map(({ model }) => model));
  expect([...models]).toEqual([expect.stringContaining('haiku')]);
  expect(musterJson(repo, 'show').verdict).toBe('APPROVED');
});

it('lets go of a main model that starts no agent, and another conversation resumes the run', {
  tags: ['slow'],
}, async () => {
  const repo = shop();
  const { requests } = await runClaude({
    cwd: repo.dir,
    prompt: '/muster:review --quick',
    model: () => ['Looks fine.'],
  });
  expect(requests).toHaveLength(4);
  expect(musterJson(repo, 'show')).toMatchObject({ run: 'r1', status: 'running', verdict: null });
  await runClaude({ cwd: repo.dir, prompt: '/muster:review', model: scriptedModel() });
  expect(musterJson(repo, 'show')).toMatchObject({ run: 'r1', verdict: 'APPROVED' });
});

it('works when the model calls the command as a skill, so that no hook starts the run', async () => {
  const repo = shop();
  const opening = [
    { tool: 'Skill', input: { skill: 'muster:review', args: '--quick' } },
    { tool: 'Bash', input: { command: 'muster start review --quick --json' } },
  ];
  const main = () => opening.length > 0 && [opening.shift()];
  const { result } = await runClaude({
    cwd: repo.dir,
    prompt: 'Have a look at my branch',
    args: ['--allowedTools', 'Skill'],
    model: scriptedModel({ main, agent: team }),
  });
  expect(result.permission_denials).toEqual([]);
  expect(result.result).toContain('BLOCK');
});

it('passes prose, quotes and a hash to the run intact, and tells the user of a bad flag', {
  tags: ['slow'],
}, async () => {
  const repo = shop();
  const briefs = [];
  const agent = ({ text }) => void briefs.push(text);
  await runClaude({
    cwd: repo.dir,
    prompt: `/muster:review --quick don't lose order #42 or "$HOME"`,
    model: scriptedModel({ agent }),
  });
  expect(briefs[0]).toContain("don't lose order #42 or $HOME");
  const { requests } = await runClaude({ cwd: repo.dir, prompt: '/muster:review --quikc', model: scriptedModel() });
  expect(requests[0].messages.map(textOf).join('\n')).toContain("unknown option '--quikc' (Did you mean --quick?)");
});
