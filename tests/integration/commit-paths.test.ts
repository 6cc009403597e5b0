import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { expect, it } from 'vitest';
import { commitPaths } from '../../src/git/commit-paths.ts';
import { commitMessage } from '../../src/git/commit-style.ts';
import { Repository } from '../../src/git/repository.ts';
import { setFiles } from '../../src/git/set-files.ts';
import { workingTree } from '../../src/git/snapshot.ts';
import { cleanEnv, makeRepo, repoAt, tempDir } from '../support/repo.ts';

const USERS_WORK = 'MM staged\n M unstaged\n?? untracked';

function batch(hooks = {}, folder = '.git/hooks') {
  const repo = makeRepo({ fix: 'old\n', gone: 'old\n', staged: 'old\n', unstaged: 'old\n' });
  repo.write({ staged: 'mine\n' }).git('add', 'staged');
  repo.write({ staged: 'more\n', unstaged: 'mine\n', untracked: 'mine\n', fix: 'new\n', gone: null, '*': 'new\n' });
  const hook = (name, script) => writeFileSync(join(repo.dir, folder, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  mkdirSync(join(repo.dir, folder), { recursive: true });
  if (folder !== '.git/hooks') repo.git('config', 'core.hooksPath', folder);
  for (const [name, script] of Object.entries(hooks)) hook(name, script);
  const git = Repository.open(repo.dir);
  const plan = {
    parent: git.commitOf('HEAD'),
    tree: workingTree(git),
    paths: ['fix', 'gone', '*'],
    message: '#1 Mend',
  };
  return {
    repo,
    plan,
    hook,
    commit: () => commitPaths(git, plan),
    log: () => repo.git('log', '--format=%s').split('\n'),
    status: () => repo.git('status', '--short'),
    shown: () => repo.git('show', '--format=', '--name-status'),
  };
}

it('commits only its paths, signed, under hooks that reformat, reword and stage everything', () => {
  const { repo, commit, log, status, shown } = batch(
    {
      'pre-commit': 'echo tidy >> fix; git add -A',
      'commit-msg': 'echo "Reworded in $(dirname "$0" | tail -c 5)" > "$1"',
    },
    ".git/it's mine",
  );
  const signer = join(tempDir(), 'sign');
  writeFileSync(signer, '#!/bin/sh\ncat >/dev/null\nprintf "\\n[GNUPG:] SIG_CREATED \\n" >&2\necho seal\n', {
    mode: 0o755,
  });
  repo.git('config', 'gpg.program', signer);
  repo.git('config', 'commit.gpgSign', 'true');
  const made = commit();
  expect(made).toEqual({ commit: repo.git('rev-parse', 'HEAD') });
  expect([shown(), status(), repo.git('show', 'HEAD:fix')]).toEqual(['A\t*\nM\tfix\nD\tgone', USERS_WORK, 'new\ntidy']);
  expect(repo.git('cat-file', 'commit', 'HEAD')).toMatch(/author Test <test@example.com>[\s\S]*gpgsig seal/);
  repo.git('commit', '-qnm', 'Later');
  expect(commit()).toEqual(made);
  expect(log()).toEqual(['Later', 'Reworded in mine', 'Start']);
});

it('keeps a later edit of one of its own files from a hook that stages everything', () => {
  const { repo, commit } = batch({ 'pre-commit': 'git add -A' });
  repo.write({ fix: 'new\nmine\n', gone: 'mine\n' });
  commit();
  expect([repo.git('show', 'HEAD:fix'), repo.git('ls-files', 'gone'), repo.read('fix')]).toEqual([
    'new',
    '',
    'new\nmine\n',
  ]);
});

it('resumes with one commit after a kill before it and a kill after it', () => {
  const { repo, plan, hook, commit, log, status } = batch();
  repo.git('config', 'core.logAllRefUpdates', 'false');
  rmSync(join(repo.dir, '.git/logs'), { recursive: true });
  const outfile = join(tempDir(), 'commit.cjs');
  const contents = `import { commitPaths } from './commit-paths.ts'; import { Repository } from './repository.ts';
    process.env.COMMITTING = process.pid; commitPaths(Repository.open('.'), ${JSON.stringify(plan)});`;
  const resolveDir = fileURLToPath(new URL('../../src/git', import.meta.url));
  buildSync({ stdin: { contents, resolveDir }, bundle: true, platform: 'node', outfile });
  const killedIn = (name) => {
    hook(name, 'kill -9 "$COMMITTING"; exit 1');
    expect(spawnSync(process.execPath, [outfile], { cwd: repo.dir, env: cleanEnv() }).signal).toBe('SIGKILL');
    rmSync(join(repo.dir, '.git/hooks', name));
  };
  const before = status();
  killedIn('pre-commit');
  expect([log(), status()]).toEqual([['Start'], before]);
  hook('pre-commit', 'echo tidy >> fix; git add fix');
  killedIn('post-commit');
  expect(status()).not.toBe(USERS_WORK);
  expect(commit()).toEqual({ commit: repo.git('rev-parse', 'HEAD') });
  expect([log(), status()]).toEqual([['#1 Mend', 'Start'], USERS_WORK]);
});

it('says why it cannot commit, and leaves everything as it was', () => {
  const { repo, plan, hook, commit, log, status } = batch({
    'pre-commit': 'git add -A; git reset -q; echo "fix:1 bad"; exit 1',
  });
  const before = status();
  expect(commit().refused).toContain('fix:1 bad');
  hook('pre-commit', 'true');
  for (const [file, reason] of [
    ['index.lock', 'index is locked'],
    ['MERGE_HEAD', 'A merge is in progress'],
  ]) {
    repo.write({ [`.git/${file}`]: plan.parent });
    expect(commit().refused).toContain(reason);
    repo.write({ [`.git/${file}`]: null });
  }
  repo.git('config', 'user.name', '');
  expect(commit().refused).toContain('user.name');
  expect([log(), status()]).toEqual([['Start'], before]);
  repo.write({ fix: 'only in the index\n' }).git('add', 'fix');
  expect(commit().refused).toContain('staged other changes to fix');
});

it('follows a HEAD that moved only if its paths were left alone', () => {
  const apart = batch();
  apart.repo.git('commit', '-qm', 'Mine');
  apart.commit();
  expect([apart.log(), apart.shown()]).toEqual([['#1 Mend', 'Mine', 'Start'], 'A\t*\nM\tfix\nD\tgone']);
  const same = batch();
  same.repo.commit({ fix: 'mine\n' });
  expect(same.commit().refused).toContain('HEAD has moved');
});

it('commits in a linked worktree, and takes the commit that a post-commit hook amended', () => {
  const { repo, plan, log } = batch({ 'post-commit': '[ -n "$AGAIN" ] || AGAIN=1 git commit -q --amend -m Amended' });
  const linked = repoAt(join(tempDir(), 'linked'));
  repo.git('worktree', 'add', '-q', '-b', 'side', linked.dir);
  const git = Repository.open(linked.dir);
  expect(setFiles(git, plan.tree, plan.paths, [plan.parent])).toEqual({ foreign: [] });
  expect(commitPaths(git, plan)).toEqual({ commit: linked.git('rev-parse', 'side') });
  expect([linked.git('log', '--format=%s'), linked.git('status', '--short'), log()]).toEqual([
    'Amended\nStart',
    '',
    ['Start'],
  ]);
});

function withHistory(...messages) {
  const repo = makeRepo();
  const input = messages.map(
    (text) => `commit refs/heads/main\ncommitter T <t@example.com> 1 +0000\ndata <<END\n${text}\nEND\n`,
  );
  execFileSync('git', ['fast-import', '--quiet'], { cwd: repo.dir, env: cleanEnv(), input: input.join('') });
  return Repository.open(repo.branch('work/shop-42-totals').dir);
}

it.each([
  [[], 'Round totals'],
  [['feat: add carts', 'fix: mend tax', 'Start'], 'fix: round totals'],
  [['feat(cart): Add carts.', 'fix(tax): Mend tax.'], 'fix(cart): Round totals.'],
  [['total: add sums', 'tax: mend rates'], 'total: round totals'],
  [['[SHOP-1] Add carts', '[SHOP-2] Mend tax'], '[SHOP-42] Round totals'],
  [['OPS-1: Add carts', 'OPS-2: Mend tax'], 'Round totals'],
  [['add carts\n\nSigned-off-by: A <a@example.com>'], 'round totals\n\nSigned-off-by: Test <test@example.com>'],
])('after %j writes %j', (history, message) => {
  const change = { kind: 'fix', subject: 'fix: round totals.', paths: ['src/cart/total.ts'] };
  expect(commitMessage(withHistory(...history), change)).toBe(`${message}\n`);
});

it('lets nothing through that a terminal, git or a forge would act on', () => {
  const git = withHistory('fix: mend tax');
  const secret = `ghp_${'a1B2c3D4e5F6'.repeat(3)}`;
  const message = commitMessage(git, {
    kind: 'fix',
    subject: `#3 \x1b[31mSQL\0 [skip ci]\n${'is long '.repeat(12)}`,
    body: `Closes #12, fix\u200bes: a/b#4 and resolves\nhttps://example.com/a/b/issues/5. ${secret} ${'word '.repeat(40)}\n\nCo-authored-by: X <x@example.com>\nApproved: yes`,
  });
  expect(message).toMatch(/^fix: see #3 SQL \(skip ci\) is long/);
  expect(message).not.toMatch(/closes|fixes|resolves|authored|(?!\n)[\p{Cc}\p{Cf}]/iu);
  expect(message).not.toContain(secret);
  expect(message.split('\n').filter((line) => line.length > 72)).toEqual([]);
  expect(git.git(['interpret-trailers', '--parse'], { input: message })).toBe('');
  expect(() => commitMessage(git, { kind: 'fix', subject: ' \0.' })).toThrow('no subject');
});
