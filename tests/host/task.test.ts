import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { runClaude } from '../support/claude.ts';
import { musterJson } from '../support/drive.ts';
import { makeRepo } from '../support/repo.ts';
import { latestText } from '../support/script.ts';

const bash = (command) => ({ tool: 'Bash', input: { command } });
const START = bash('muster task start --title "Fix the sum" --scope src');

function project() {
  return makeRepo({
    'package.json': '{"scripts": {"test": "node check.js"}}',
    'check.js': "require('assert').equal(require('./src/sum.js'), 2);",
    'src/sum.js': 'module.exports = 1;',
  }).branch('fix');
}

/** Plays the replies in order, then says "Done." for ever. Gives what the main model heard after each. */
async function converse(repo, replies) {
  const model = ({ agentId }) => [(!agentId && replies.shift()) || 'Done.'];
  const { requests } = await runClaude({
    cwd: repo.dir,
    prompt: 'Fix the sum',
    model,
    permissionMode: 'acceptEdits',
    args: ['--allowedTools', 'Bash'],
  });
  return {
    requests,
    heard: requests
      .filter(({ agentId }) => !agentId)
      .slice(1)
      .map(latestText),
  };
}

it('refuses a destructive command and an edit outside the scope, and sends an early stop back', async () => {
  const repo = project();
  const { heard } = await converse(repo, [
    // Aimed at this throwaway repository alone.
    bash(`rm -rf ${join(repo.dir, '.git')}`),
    START,
    { tool: 'Write', input: { file_path: join(repo.dir, 'notes.md'), content: 'a' } },
    bash('npm test'),
    'All finished.',
    bash('echo "module.exports = 2;" > src/sum.js'),
    bash('npm test'),
  ]);
  expect(heard[0]).toContain("the repository's history");
  expect(heard[2]).toContain('outside the scope');
  expect(heard[4]).toContain('The test gate fails');
  expect(heard).toHaveLength(7);
  expect([existsSync(join(repo.dir, '.git/HEAD')), existsSync(join(repo.dir, 'notes.md'))]).toEqual([true, false]);
  expect(musterJson(repo, 'task', 'show').gates).toMatchObject([{ kind: 'test', state: 'pass' }]);
});

it('records failures, raises the next agent to opus, and lets go of an agent that never improves', async () => {
  const repo = project();
  const attempts = [3, 4, 5].flatMap((value) => [
    bash(`echo "module.exports = ${value};" > src/sum.js`),
    bash('npm test'),
  ]);
  const helper = {
    tool: 'Agent',
    input: { description: 'Fix', prompt: 'Fix the sum', model: 'haiku', run_in_background: false },
  };
  const { heard, requests } = await converse(repo, [START, ...attempts, helper]);
  expect(requests.find(({ agentId }) => agentId).model).toContain('opus');
  expect(heard.filter((text) => text.includes('is not done'))).toHaveLength(3);
  const { gates } = musterJson(repo, 'task', 'show');
  expect(gates[0].state).toBe('fail');
  expect(gates[0].errors.join('\n')).toContain('actual: 5');
  expect(musterJson(repo, 'checkpoint', 'list')).toHaveLength(1);
});
