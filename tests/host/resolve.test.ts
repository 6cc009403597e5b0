import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { brokenShop, MENDED, shopAgent } from '../support/broken-shop.ts';
import { runClaude } from '../support/claude.ts';
import { musterJson } from '../support/drive.ts';
import { scriptedModel } from '../support/script.ts';

const REVIEW = '/muster:review --quick --team principal:1';

/** What the shop really charges for one item of 50, at 20 percent off. */
function charged(repo) {
  const program = `import { total } from './src/total.js';
    import { discounted } from './src/discount.js';
    process.stdout.write(String(discounted(total([{ price: 50, count: 1 }]), 20)));`;
  return Number(execFileSync(process.execPath, ['--input-type=module', '-e', program], { cwd: repo.dir }));
}

async function say(repo, prompt) {
  const model = scriptedModel({ agent: shopAgent() });
  const { result } = await runClaude({ cwd: repo.dir, prompt, model, permissionMode: 'acceptEdits' });
  expect(result.permission_denials).toEqual([]);
  return musterJson(repo, 'show');
}

it('reviews, resolves and approves, with commits that hold the fixes and nothing else', async () => {
  const repo = brokenShop().write({ 'notes.txt': 'Mine.\n' });
  const before = repo.git('rev-parse', 'HEAD');
  expect(charged(repo)).toBe(0);
  expect((await say(repo, REVIEW)).verdict).toBe('BLOCK');

  const resolved = await say(repo, '/muster:resolve');
  expect(resolved).toMatchObject({ status: 'done', findings: [{ status: 'fixed' }, { status: 'fixed' }] });
  expect(charged(repo)).toBe(40);
  const commits = repo.git('rev-list', `${before}..HEAD`).split('\n');
  const held = commits.map((commit) => repo.git('show', '--name-only', '--format=', commit).split('\n'));
  // What was learned goes in a commit of its own.
  const fixes = held.filter((paths) => !paths.every((path) => path.startsWith('.muster/knowledge/')));
  expect(fixes.flat().sort()).toEqual([
    ...Object.keys(MENDED).sort(),
    'test/first-item.test.js',
    'test/percent.test.js',
  ]);
  expect(repo.git('status', '--short')).toBe('?? notes.txt');

  expect(await say(repo, REVIEW)).toMatchObject({ verdict: 'APPROVED', round: 2 });
});

it('does the same for uncommitted work in one command, and commits nothing', { tags: ['slow'] }, async () => {
  const repo = brokenShop({ committed: false, files: { '.muster/config.toml': '[gates]\ntest = "node --test"\n' } });
  const before = repo.git('rev-parse', 'HEAD');
  const shown = await say(repo, `${REVIEW} --fix`);
  expect(shown).toMatchObject({ verdict: 'APPROVED', round: 2, summary: expect.stringContaining('uncommitted') });
  expect(charged(repo)).toBe(40);
  expect(repo.git('rev-parse', 'HEAD')).toBe(before);
  expect(repo.git('diff', '--cached', '--name-only')).toBe('');
});
