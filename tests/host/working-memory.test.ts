import { expect, it } from 'vitest';
import { runClaude, textOf } from '../support/claude.ts';
import { withEngine } from '../support/drive.ts';
import { scriptedModel } from '../support/script.ts';
import { INJECTION, shop } from '../support/shop.ts';

it('finishes an interrupted review in a new conversation, from the digest alone', async () => {
  const repo = shop();
  const worked = [];
  const agent = ({ name }) => {
    worked.push(name);
    return name === 'security-1' ? { findings: [INJECTION] } : undefined;
  };
  // The first conversation starts one of the two reviewers, and then loses its API.
  const cutOff = (step) => {
    if (worked.length > 0) return { status: 400 };
    const { prompt } = step.jobs.find(({ id }) => id.endsWith('security-1'));
    return [{ tool: 'Agent', input: { description: 'Review', prompt, run_in_background: false } }];
  };
  await runClaude({
    cwd: repo.dir,
    prompt: '/muster:review --quick --team security,quality',
    model: scriptedModel({ agent, main: cutOff }),
  });
  const run = () => withEngine(repo, (engine) => engine.run('r1'));
  expect([worked, run().status]).toEqual([['security-1'], 'running']);

  let heard;
  const fromDigest = (_, { messages }) => {
    if (heard !== undefined) return undefined;
    heard = messages.map(textOf).join('\n');
    const [, command] = /`(muster next [^`]+)`/.exec(heard) ?? [];
    return command ? [{ tool: 'Bash', input: { command } }] : ['I know of no work.'];
  };
  const { result } = await runClaude({
    cwd: repo.dir,
    prompt: 'Carry on where we left off.',
    args: ['--allowedTools', 'Bash(muster next *)'],
    model: scriptedModel({ agent, main: fromDigest }),
  });
  expect(heard).toContain('1 of 2 jobs');
  expect(run()).toMatchObject({ status: 'done', outcome: { verdict: 'BLOCK' } });
  expect(worked).toEqual(['security-1', 'quality-1']);
  expect(result).toMatchObject({ result: expect.stringContaining('BLOCK'), permission_denials: [] });
});
