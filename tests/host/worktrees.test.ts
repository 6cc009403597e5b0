import { expect, it } from 'vitest';
import { runClaude, textOf } from '../support/claude.ts';
import { musterJson } from '../support/drive.ts';
import { scriptedModel } from '../support/script.ts';
import { INJECTION, shop } from '../support/shop.ts';
import { addWorktree, breakIndex } from '../support/worktrees.ts';

it('reviews three worktrees, one of them broken, in one run with no permission prompt', async () => {
  const repo = shop();
  addWorktree(repo, 'greeting').write({ 'src/greet.js': 'export const greet = () => "only in this worktree";\n' });
  breakIndex(addWorktree(repo, 'broken').commit({ 'b.js': 'b();\n' }));
  const heard = [];
  const agent = (job) => {
    if (!job.text.includes('### "src/greet.js"')) return { findings: [INJECTION] };
    heard.push(job.heard);
    const [, read] = /`(git show \w+):<path>`/.exec(job.text);
    return job.turn === 0 ? [{ tool: 'Bash', input: { command: `${read}:src/greet.js | head` } }] : undefined;
  };
  const { result, requests } = await runClaude({
    cwd: repo.dir,
    prompt: '/muster:review --all --quick --team principal:1',
    model: scriptedModel({ agent, background: true }),
  });

  const shown = musterJson(repo, 'show');
  expect(shown).toMatchObject({ run: 'r1', status: 'done', verdict: 'BLOCK' });
  expect(shown.findings).toMatchObject([{ branch: 'feature/orders', line: 4 }]);
  expect(heard.at(-1)).toContain('only in this worktree');
  expect(result.permission_denials).toEqual([]);
  const told = requests.flatMap(({ messages }) => messages.map(textOf)).join('\n');
  expect(told).toContain('3 worktrees: 1 APPROVED, 1 BLOCK, 1 failed.');
});
