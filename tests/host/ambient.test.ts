import { expect, it } from 'vitest';
import { runClaude } from '../support/claude.ts';
import { musterJson, withEngine } from '../support/drive.ts';
import { latestText, scriptedModel } from '../support/script.ts';
import { INJECTION, shop } from '../support/shop.ts';

it('takes a plain prompt to a finished review, with a model that only follows the hint', async () => {
  const repo = shop();
  withEngine(repo, () => undefined);
  const main = (step, request) => {
    const command = /`(muster start [^`]+)`/.exec(latestText(request))?.[1];
    return !step && command ? [{ tool: 'Bash', input: { command } }] : undefined;
  };
  const agent = ({ name }) => (name === 'security-1' ? { findings: [INJECTION] } : undefined);
  const { result } = await runClaude({
    cwd: repo.dir,
    prompt: "ok I think that's everything, could you review the branch before I open a PR?",
    model: scriptedModel({ main, agent }),
    args: ['--allowedTools', 'Bash(muster *)'],
  });

  const shown = musterJson(repo, 'show');
  expect(shown).toMatchObject({ workflow: 'review', status: 'done', verdict: 'BLOCK' });
  expect(result.result).toContain(shown.report);
  expect(result.permission_denials).toEqual([]);
});
