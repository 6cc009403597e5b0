import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { muster } from '../support/cli.ts';
import { musterJson, startRun, withEngine } from '../support/drive.ts';
import { fireHook } from '../support/hook.ts';
import { tempDir } from '../support/repo.ts';
import { shop } from '../support/shop.ts';

const REVIEW = 'can you review this branch?';

function hint(repo, prompt, input = {}, env = {}) {
  const { output } = fireHook('prompt', repo.dir, { hook_event_name: 'UserPromptSubmit', prompt, ...input }, env);
  expect(output?.systemMessage).toBeUndefined();
  return output?.hookSpecificOutput.additionalContext;
}

function used() {
  const repo = shop();
  withEngine(repo, () => undefined);
  return repo;
}

it('is silent, and creates nothing, until Muster is used', () => {
  const repo = shop();
  expect(hint(repo, REVIEW)).toBeUndefined();
  expect(musterJson(repo, 'ambient').enabled).toBe(false);
  expect(existsSync(join(repo.dir, '.git', 'muster'))).toBe(false);
  withEngine(repo, () => undefined);
  expect(hint(repo, REVIEW)).toContain('muster start review');
});

it("follows the team's config, and the user's choice over that", () => {
  const repo = used().write({ '.muster/config.toml': '[ambient]\nenabled = false\n' });
  expect(hint(repo, REVIEW)).toBeUndefined();
  expect(musterJson(repo, 'ambient', 'on').enabled).toBe(true);
  expect(hint(repo, REVIEW)).toBeDefined();
  repo.write({ '.muster/config.toml': '' });
  expect(musterJson(repo, 'ambient', 'off').enabled).toBe(false);
  expect(hint(repo, REVIEW)).toBeUndefined();
  expect(muster(repo.dir, ['ambient', 'maybe'])).toMatchObject({ code: 2, stdout: '' });
});

it("skips commands, notifications, Muster's agents and answers to a run", () => {
  const repo = used();
  expect(hint(repo, `/other:thing ${REVIEW}`)).toBeUndefined();
  expect(hint(repo, `<task-notification>\n${REVIEW}`)).toBeUndefined();
  expect(hint(repo, REVIEW, {}, { MUSTER_JOB: 'r1.lead' })).toBeUndefined();
  expect(hint(repo, '/srv/shop/cart.py crashes on start')).toContain('python');
  const { run } = startRun(repo, 'review --quick');
  withEngine(repo, ({ store }) => store.runs.update(run, { session: 's1' }));
  expect(hint(repo, `yes, ${REVIEW}`)).toBeUndefined();
});

it("gives one review the depth of the conversation's implementation", () => {
  const repo = used();
  hint(repo, 'add tracing across all services');
  hint(repo, 'also add a test for it');
  expect(hint(repo, 'now review it', { session_id: 'other' })).not.toContain('muster start');
  expect(hint(repo, 'now review it')).toContain('muster start review');
  expect(hint(repo, 'now review it')).not.toContain('muster start');
});

it('routes JSON Lines outside any repository, and names a bad line', () => {
  const input = ['review all worktrees', ''].map((prompt) => JSON.stringify({ prompt })).join('\n');
  const { stdout } = muster(tempDir(), ['route', '--json'], { input });
  expect(
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toEqual([
    { intent: 'REVIEW', depth: 'ORCHESTRATED', allWorktrees: true },
    { intent: 'CHAT', depth: 'QUICK', allWorktrees: false },
  ]);
  const bad = muster(tempDir(), ['route', '--json'], { input: `${input}\n{}` });
  expect(bad).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining('Line 3') });
});
