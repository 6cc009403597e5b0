import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { clientEnv, ROOT } from '../support/claude.ts';

test('the whole plugin adds at most 800 tokens to every session', () => {
  const args = ['--plugin-dir', '.', 'plugin', 'details', 'muster'];
  const details = execFileSync('claude', args, { cwd: ROOT, env: clientEnv(), encoding: 'utf8' });
  // A part that failed to load would cost nothing.
  const parts = (folder, ending = '.md') =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith(ending))
      .length;
  expect(details).toContain(`Agents (${parts('agents')})`);
  expect(details).toContain(`Skills (${parts('skills', 'SKILL.md') + parts('commands')})`);
  const tokens = /Always-on:\s+~?([\d,]+) tok/.exec(details)?.[1];
  expect(Number(tokens?.replaceAll(',', ''))).toBeLessThanOrEqual(800);
});
