import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { muster } from '../support/cli.ts';
import { driveRun, musterJson, withEngine } from '../support/drive.ts';
import { fireHook } from '../support/hook.ts';
import { INJECTION, SKIPPED_ITEM, shop } from '../support/shop.ts';

function reviewed(skipped = SKIPPED_ITEM) {
  const repo = shop();
  const { step } = driveRun(repo, 'review --quick --team quality', () => ({ findings: [INJECTION, skipped] }));
  return { repo, report: () => readFileSync(step.report, 'utf8') };
}
const ids = (repo, ...flags) => musterJson(repo, 'findings', ...flags).map(({ id }) => id);

it('lists and filters, in 80 columns and without control characters', () => {
  const { repo } = reviewed({ ...SKIPPED_ITEM, title: `\x1b[2J${'long '.repeat(20)}${'x'.repeat(90)}` });
  const { stdout } = muster(repo.dir, ['findings']);
  expect(stdout).toMatch(/^f1 +SQL injection[\s\S]*src\/orders.js:9/);
  expect(stdout).not.toContain('\x1b');
  expect(stdout.split('\n').filter((line) => line.length > 80)).toEqual([]);
  expect(ids(repo, '--severity', 'high,low', '--class', 'blocking', '--reviewer', 'quality', '--file', '*.js')).toEqual(
    ['f2'],
  );
  expect([ids(repo, '--reviewer', 'security'), ids(repo, '--', 'docs'), ids(repo, 'f2')]).toEqual([[], [], ['f2']]);
  repo.git('branch', '-m', 'renamed');
  expect(ids(repo)).toEqual(['f1', 'f2']);
  repo.git('checkout', '-q', 'main');
  expect([ids(repo), ids(repo, '--branch', 'renamed')]).toEqual([[], ['f1', 'f2']]);
});

it('dismisses and reopens, and keeps the verdict, the report and the log in step', () => {
  const { repo, report } = reviewed();
  const before = report();
  expect(muster(repo.dir, ['findings', 'dismiss', 'f1', 'f2', '--reason', 'A prototype']).stdout).toContain('APPROVED');
  expect(report()).toContain('A prototype');
  expect([ids(repo), ids(repo, '--status', 'dismissed'), ids(repo, '--all')]).toEqual([[], ['f1', 'f2'], ['f1', 'f2']]);
  expect(musterJson(repo, 'findings', 'reopen', 'f1,f2').branches).toMatchObject([{ verdict: 'BLOCK' }]);
  expect(report()).toBe(before);
  const events = withEngine(repo, ({ store }) => store.sql.all("SELECT type FROM events WHERE type LIKE 'finding.%'"));
  expect(events.map(({ type }) => type.slice(8))).toEqual(['dismissed', 'dismissed', 'reopened', 'reopened']);
});

it('refuses bad input, and changes nothing', () => {
  const { repo } = reviewed();
  for (const [words, cause] of [
    ['dismiss f1', '--reason'],
    ['dismiss f1 f9 --reason no', '"f9"'],
    ['dismiss f1 --reason --dry-run', 'a few words'],
    ['--all dismiss f1 --reason no', '--all'],
    ['reopen f1', 'open already'],
    ['dismis f1', 'dismiss'],
    ['--status closed', 'false-positive'],
    ['--branch nowhere', '"nowhere"'],
  ]) {
    const { code, stderr } = muster(repo.dir, ['findings', ...words.split(' ')]);
    expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringContaining(cause) });
  }
  expect(ids(repo)).toEqual(['f1', 'f2']);
});

it('leaves no store where Muster was never used', () => {
  const repo = shop();
  expect([ids(repo), muster(repo.dir, ['findings', 'reopen', 'f1']).code]).toEqual([[], 2]);
  expect(existsSync(join(repo.dir, '.git/muster/state.db'))).toBe(false);
});

it("lets the user's own dismissal through, and asks about any other", () => {
  const { repo } = reviewed();
  const decision = (command, more = {}) =>
    fireHook('pre-tool-use', repo.dir, {
      hook_event_name: 'PreToolUse',
      tool_name: 'Bash',
      tool_input: { command },
      ...more,
    }).output?.hookSpecificOutput?.permissionDecision;
  const type = (prompt) => fireHook('prompt', repo.dir, { hook_event_name: 'UserPromptSubmit', prompt });
  const command = `muster findings dismiss f1 --reason "it's checked upstream"`;
  expect([decision(command), decision('muster findings --all')]).toEqual(['ask', undefined]);
  type("/muster:findings dismiss f1 --reason it's checked upstream");
  expect([decision(command), decision(command.replace('f1', 'f2')), decision(command, { agent_id: 'a1' })]).toEqual([
    undefined,
    'ask',
    'deny',
  ]);
  type('Thanks.');
  expect(decision(command)).toBe('ask');
});
