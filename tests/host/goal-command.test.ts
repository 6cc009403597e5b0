import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ROOT, startModel, textOf } from '../support/claude.ts';
import { delivered, judged, LINE, refundTask } from '../support/judging.ts';
import { latestText } from '../support/script.ts';

const COMMANDS = {
  '.claude/commands/grade.md': '---\nallowed-tools: Bash\n---\nGive the change a letter, minding $ARGUMENTS.\n',
};

async function useClient(model) {
  require(join(ROOT, 'launcher', 'build.js')).ensureBuilt('cli');
  const server = await startModel(model);
  for (const name of Object.keys(process.env)) vi.stubEnv(name, undefined);
  for (const [name, value] of Object.entries(server.env)) vi.stubEnv(name, value);
  onTestFinished(() => {
    vi.unstubAllEnvs();
    server.close();
  });
  return server;
}

test('a third-party command reviews in the real client, cannot write, and is held to plain-language criteria', async () => {
  const repo = refundTask(COMMANDS);
  const { requests } = await useClient((request) => {
    if (request.messages.some(({ role }) => role === 'assistant')) return ['Grade: A. Nothing to mend.'];
    const [diff] = /git diff \w+ \w+/.exec(JSON.stringify(request.system));
    return [diff, 'touch note.txt'].map((command) => ({ tool: 'Bash', input: { command } }));
  });
  const dev = { review_instructions: '/grade the rounding', how_to_determine_if_review_passed: 'A B or better.' };
  const result = await judged(repo, dev, () => ({ passed: true, why: 'An A is above a B.', evidence: ['Grade: A.'] }));

  expect(result, result.feedback).toMatchObject({ approved: true, jobs: [{ name: 'assess' }] });
  expect(result.jobs[0].text).toContain('A B or better.');
  expect(requests[0].messages.map(textOf).join()).toContain('Give the change a letter, minding the rounding.');
  expect(latestText(requests[1])).toContain(`+${LINE}`);
  expect(existsSync(join(repo.dir, 'note.txt'))).toBe(false);
});

test('a command that is not installed is no pass, whatever the model says', async () => {
  await useClient(() => ['VERDICT: APPROVED']);
  expect(await judged(refundTask(COMMANDS), { review_instructions: '/grades' })).toMatchObject({
    approved: false,
    feedback: expect.stringMatching(/\/grades is not installed.*"grade"/),
  });
});

test('a command delivers from a worktree of the branch, which is then removed', async () => {
  const repo = refundTask(COMMANDS);
  repo.git('checkout', '-q', 'main');
  await useClient((request) =>
    request.messages.some(({ role }) => role === 'assistant')
      ? ['Tagged.']
      : [{ tool: 'Bash', input: { command: 'git tag graded' } }],
  );
  const { value } = await delivered(repo, 'Run /grade.', [
    { action: 'command', words: 'Run /grade', command: '/grade' },
  ]);
  expect(value).toBe('Ran /grade: "Tagged.".');
  expect(repo.git('rev-parse', 'graded')).toBe(repo.git('rev-parse', 'task'));
  expect(repo.git('worktree', 'list').split('\n')).toHaveLength(1);
});
