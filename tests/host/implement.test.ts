import { expect, it } from 'vitest';
import { MENDED } from '../support/broken-shop.ts';
import { runClaude, textOf } from '../support/claude.ts';
import { changeBy } from '../support/council.ts';
import { musterJson, withEngine } from '../support/drive.ts';
import { badCode, GOOD_CODE, implementAgent, shopWithPlan } from '../support/implement.ts';
import { scriptedModel } from '../support/script.ts';

it('climbs from sonnet to opus on a failing gate, then follows the council to a commit', async () => {
  const repo = shopWithPlan().write({ 'notes.txt': 'Mine.\n' });
  const coder = (job) => (job.text.includes(changeBy('systems-thinker')) ? GOOD_CODE : badCode(job));
  const model = scriptedModel({ agent: implementAgent({ coder }) });
  const prompt = '/muster:implement plan.md';
  const { result, requests } = await runClaude({ cwd: repo.dir, prompt, model, timeoutMs: 170_000 });
  expect(result.permission_denials).toEqual([]);

  const served = requests.flatMap(({ agentId, messages, model }) => {
    const job = agentId && /Muster job r\d+\.(coder-\d+)/.exec(textOf(messages[0]))?.[1];
    return job ? [`${job} ${/haiku|sonnet|opus/.exec(model)}`] : [];
  });
  expect([...new Set(served)]).toEqual([
    'coder-1 sonnet',
    'coder-2 sonnet',
    'coder-3 opus',
    'coder-4 opus',
    'coder-5 opus',
  ]);
  expect(musterJson(repo, 'show')).toMatchObject({ workflow: 'implement', status: 'done' });
  expect(repo.git('branch', '--show-current')).toBe('feature/count-the-first-item');
  expect(repo.git('show', '--name-only', '--format=', 'HEAD~').split('\n')).toEqual(Object.keys(GOOD_CODE.write));
  expect(repo.read('src/total.js')).toBe(MENDED['src/total.js']);
  expect(repo.git('status', '--short')).toBe('?? notes.txt');
  expect(withEngine(repo, ({ store }) => store.tasks.get('t1').status)).toBe('done');
}, 180_000);
