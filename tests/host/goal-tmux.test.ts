import { spawnSync } from 'node:child_process';
import { expect, it, onTestFinished, vi } from 'vitest';
import { startModel } from '../support/claude.ts';
import { startMuster } from '../support/drive.ts';
import { approval, goalAgent, goalRepo } from '../support/goal.ts';
import { tempDir } from '../support/repo.ts';
import { scriptedModel } from '../support/script.ts';

it("shows the reviewer's pane below the engineer's, for the length of the review", async () => {
  const repo = goalRepo([{}, { after: [1] }]);
  const tmux = (...args) => spawnSync('tmux', args, { env, encoding: 'utf8' }).stdout.trim();
  const panes = () =>
    tmux('list-panes', '-a', '-F', '#{pane_id} #{pane_left} #{pane_top}')
      .split('\n')
      .map((line) => line.split(' '))
      .map(([id, left, top]) => ({ id, left: +left, top: +top, text: tmux('capture-pane', '-p', '-t', id) }));
  const seen = {};
  const lookWhen = (name, heading) =>
    vi.waitFor(() => {
      seen[name] = panes();
      expect(seen[name].some(({ text }) => text.includes(heading))).toBe(true);
    }, 30_000);
  const usual = goalAgent();
  const agent = async (job) => {
    if (job.name.startsWith('task-1.review')) await lookWhen('during', 'Review 1 of task-1');
    if (job.name.startsWith('task-2.engineer')) await lookWhen('after', 'task-2: Write part 2');
    return job.name.includes('.review') ? approval(job) : usual(job);
  };
  const server = await startModel(scriptedModel({ agent }));
  const env = { ...server.env, TMUX_TMPDIR: tempDir() };
  onTestFinished(() => void tmux('kill-server'));
  onTestFinished(() => server.close());
  const { code, stderr } = await startMuster(repo.dir, ['goal', 'plan.md', '--yes', '--tmux'], env).result;

  expect(code, stderr).toBe(0);
  expect(stderr).toContain('tmux attach -t muster-r1');
  const [engineer, reviewer] = seen.during;
  expect(engineer.text).toContain('> Write');
  expect([engineer.top, reviewer.left]).toEqual([0, engineer.left]);
  expect(reviewer.top).toBeGreaterThan(0);
  expect(seen.after.map(({ top }) => top)).toEqual([0, 0]);
  expect(seen.after[0].id).toBe(engineer.id);
});
