import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { loadConfig } from '../../src/config/load.ts';
import { musterJson } from '../support/drive.ts';
import { fireHook } from '../support/hook.ts';
import { cleanEnv, makeRepo, repoAt, tempDir } from '../support/repo.ts';

const project = () => makeRepo({ 'src/a.js': 'a\n', 'docs/a.md': 'Some words.\n' });

function guarded(repo = project()) {
  musterJson(repo, 'init');
  repo.commit();
  musterJson(repo, 'task', 'start', '--title', 'Source', '--scope', 'src');
  return repo;
}

function commit(repo, files = {}, ...flags) {
  repo.write(files);
  if (flags.length === 0) repo.git('add', '-A');
  const { status, stderr } = spawnSync('git', ['commit', '-qm', 'Work', ...flags], {
    cwd: repo.dir,
    env: cleanEnv(),
    encoding: 'utf8',
  });
  if (status !== 0) repo.git('reset', '--hard');
  return { accepted: status === 0, stderr };
}

it('refuses paths outside the scope, deletions and both ends of a rename included', () => {
  const repo = guarded();
  expect(commit(repo, { 'src/a.js': 'b\n' })).toEqual({ accepted: true, stderr: '' });
  expect(commit(repo, { 'docs/a.md': 'b\n' })).toEqual({
    accepted: false,
    stderr: expect.stringMatching(/docs\/a.md[\s\S]*task scope add/),
  });
  expect(commit(repo, { 'docs/a.md': 'b\n' }, '-a').accepted).toBe(false);
  expect(commit(repo, { 'docs/a.md': null }).accepted).toBe(false);
  expect(commit(repo, { 'docs/a.md': null, 'src/a.md': 'Some words.\n' }).accepted).toBe(false);
  musterJson(repo, 'task', 'end');
  expect(commit(repo, { 'docs/a.md': 'b\n' }).accepted).toBe(true);
});

it('accepts what a merge brings in', () => {
  const repo = project().branch('other').commit({ 'docs/b.md': 'b\n' });
  repo.git('checkout', '-q', 'main');
  guarded(repo).git('merge', '--no-commit', 'other');
  expect(commit(repo).accepted).toBe(true);
});

it('warns about sensitive names and secrets, and not about look-alikes', () => {
  const secret = `ghp_${'a1B2c3D4e5F6'.repeat(3)}`;
  const files = {
    'src/.env': 'A=1\n',
    'src/.env.example': 'A=\n',
    'src/tokenizer.ts': '',
    'src/key.js': `use('${secret}');\n`,
  };
  const { accepted, stderr } = commit(guarded(), files);
  expect(accepted).toBe(true);
  expect(stderr.match(/src\/\S+/g)).toEqual(['src/.env', 'src/key.js:1']);
  expect(stderr).not.toContain(secret);
});

it.each([
  ['a shell hook', '.git/hooks', '#!/bin/sh -e\necho earlier >&2\nexit 0\n'],
  ['a hook in another language', '.git/hooks', "#!/usr/bin/env node\nconsole.error('earlier');\n"],
  ['core.hooksPath', 'tools/hooks', '#!/bin/bash\necho earlier >&2\n'],
])('keeps %s running, can be run twice, and is undone', (_, folder, script) => {
  const hook = `${folder}/pre-commit`;
  const repo = project().write({ [hook]: script });
  chmodSync(join(repo.dir, hook), 0o755);
  if (folder !== '.git/hooks') repo.git('config', 'core.hooksPath', folder);
  musterJson(repo, 'init');
  guarded(repo);
  expect(commit(repo, { 'src/b.js': '' })).toEqual({ accepted: true, stderr: 'earlier\n' });
  expect(commit(repo, { 'b.md': '' }).accepted).toBe(false);
  musterJson(repo, 'init', '--remove');
  expect(repo.read(hook)).toBe(script);
});

it('works under husky', () => {
  const repo = project().write({ '.husky/pre-commit': 'echo earlier >&2\n' });
  spawnSync(process.execPath, [join(import.meta.dirname, '../node_modules/husky/bin.js')], {
    cwd: repo.dir,
    env: cleanEnv(),
  });
  guarded(repo);
  expect(commit(repo, { 'src/b.js': '' })).toEqual({ accepted: true, stderr: 'earlier\n' });
  expect(commit(repo, { 'b.md': '' }).accepted).toBe(false);
});

it('holds each worktree to its own task', () => {
  const repo = guarded();
  const linked = join(tempDir(), 'linked');
  repo.git('worktree', 'add', '-q', linked);
  expect(commit(repoAt(linked), { 'b.md': '' }).accepted).toBe(true);
  musterJson(repoAt(linked), 'task', 'start', '--title', 'Docs', '--scope', 'docs');
  expect(commit(repoAt(linked), { 'src/b.js': '' }).accepted).toBe(false);
});

it('lets commits through when Muster is gone, and finds it again at the next start', () => {
  const repo = guarded();
  writeFileSync(join(repo.dir, '.git/muster/install'), '/gone/muster\n/gone/node\n');
  expect(commit(repo, { 'b.md': '' })).toEqual({ accepted: true, stderr: '' });
  fireHook('session', repo.dir, { hook_event_name: 'SessionStart' });
  expect(commit(repo, { 'c.md': '' }).accepted).toBe(false);
  musterJson(repo, 'init', '--remove');
  expect(existsSync(join(repo.dir, '.git/hooks/pre-commit'))).toBe(false);
});

it('writes a config that gives the defaults, with its keys commented out or in', () => {
  const repo = guarded();
  const defaults = loadConfig(tempDir());
  expect(loadConfig(repo.dir)).toEqual(defaults);
  repo.write({ '.muster/config.toml': repo.read('.muster/config.toml').replace(/^# (\w+ = )/gm, '$1') });
  expect(loadConfig(repo.dir)).toEqual(defaults);
});

it('never overwrites a hook that it set aside before', () => {
  const hook = '.git/hooks/pre-commit';
  const repo = project().write({ [hook]: '#!/usr/bin/env node\n// first\n' });
  musterJson(repo, 'init');
  repo.write({ [hook]: '#!/usr/bin/env node\n// second\n' });
  expect(() => musterJson(repo, 'init')).toThrow('already holds an earlier hook');
  expect(repo.read(`${hook}.before-muster`)).toContain('first');
  expect(repo.read(hook)).toContain('second');
});
