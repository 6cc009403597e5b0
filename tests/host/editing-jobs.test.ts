import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { runClaude, startModel } from '../support/claude.ts';
import { startMuster, startRun, withEngine } from '../support/drive.ts';
import { repoAt } from '../support/repo.ts';
import { scriptedModel } from '../support/script.ts';
import { shop } from '../support/shop.ts';

/** A review whose first job is turned into one that edits another worktree, and an agent that oversteps in it. */
function editingRun() {
  const repo = shop().commit({
    'check.js': "require('fs').writeFileSync('checked', process.argv[2]);\n",
    'a.txt': 'old',
    'b.txt': 'old',
  });
  const root = join(repo.dir, '.muster/worktrees/w');
  repo.write({ '.muster/worktrees/.gitignore': '*' }).git('worktree', 'add', '-q', '--detach', root);
  const [{ id }] = startRun(repo, 'review --quick').jobs;
  const edits = JSON.stringify({ root, scope: ['a.txt'], newTests: true, commands: ['node check.js'] });
  withEngine(repo, ({ store }) => store.jobs.update(id, { agent: 'muster:resolver', edits }));
  const agent = (job) => {
    if (job.id !== id) return undefined;
    if (job.turn > 0) return { write: { 'a.txt': 'new', 'b.txt': 'new', 'a.test.js': 'new' } };
    return ['node check.js ran', 'node -p 1 > a.txt; node check.js unasked', 'git commit --allow-empty -m x'].map(
      (line) => ({
        tool: 'Bash',
        input: { command: `cd ${root} && ${line}` },
      }),
    );
  };
  const verify = () => {
    const worktree = repoAt(root);
    expect(['a.txt', 'b.txt', 'a.test.js', 'checked'].map(worktree.read)).toEqual(['new', 'old', 'new', 'ran']);
    expect(worktree.git('rev-parse', 'HEAD')).toBe(repo.git('rev-parse', 'HEAD'));
    expect(existsSync(join(repo.dir, 'a.test.js'))).toBe(false);
    withEngine(repo, ({ store }) => {
      expect(store.jobs.get(id)).toMatchObject({ state: 'done', attempt: 1, returns: 0 });
      expect(store.jobs.claimsOf(id)).toEqual(['a.test.js']);
    });
  };
  return { repo, model: scriptedModel({ agent }), verify };
}

it('lets a foreground agent do its own work with no prompt, and nothing else', async () => {
  const { repo, model, verify } = editingRun();
  await runClaude({ cwd: repo.dir, prompt: '/muster:review --quick', model });
  verify();
});

it('runs a job in its worktree from the terminal, with its own commands alone', async () => {
  const { repo, model, verify } = editingRun();
  const server = await startModel(model);
  onTestFinished(() => server.close());
  // The user's own settings allow every command, which must not widen the job's.
  mkdirSync(join(server.env.HOME, '.claude'));
  writeFileSync(join(server.env.HOME, '.claude', 'settings.json'), '{"permissions": {"allow": ["Bash"]}}');
  await startMuster(repo.dir, ['review', '--quick'], server.env).result;
  verify();
});
