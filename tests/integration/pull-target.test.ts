import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Repository } from '../../src/git/repository.ts';
import { namesPull, pullTarget } from '../../src/workflows/review/pull-target.ts';
import { startGitHub } from '../support/github.ts';
import { makeRepo, repoAt, tempDir } from '../support/repo.ts';

/** An author with one commit on `pay`, and a reader who has only `main`. */
function setUp() {
  const author = makeRepo({ 'a.txt': 'a\n' });
  const server = startGitHub(author);
  const clone = (...flags) => {
    const copy = repoAt(tempDir());
    copy.git('clone', '-q', ...flags, `file://${server.bare.dir}`, '.');
    copy.git('remote', 'remove', 'origin');
    return server.connect(copy);
  };
  const reader = clone();
  const start = author.git('rev-parse', 'HEAD');
  author.branch('pay').commit({ 'pay.txt': 'pay\n' });
  const head = author.git('rev-parse', 'HEAD');
  const onMain = (work) => {
    author.git('switch', '-q', 'main');
    work();
    author.git('push', '-q', 'origin', 'main');
    return author.git('rev-parse', 'HEAD');
  };
  const read = (named = '#1', repo = reader, paths = []) => pullTarget(Repository.open(repo.dir), named, paths);
  return { author, reader, server, start, head, clone, onMain, read };
}

it('knows the ways to name a pull request', () => {
  const url = 'https://github.com/acme/shop/pull/42';
  const names = ['#42', 'acme/shop.js#42', url, `${url}/files`, `${url}#discussion_r1`, `${url}?w=1`];
  expect(names.filter((word) => !namesPull(word))).toEqual([]);
  expect(['42', 'main', '#4x', 'fix#42', `${url}x`, url.replace('pull', 'issues')].filter(namesPull)).toEqual([]);
});

it("pins a pull request against its base's tip, and changes nothing of the user's", () => {
  const { author, reader, server, start, head, onMain, read } = setUp();
  author.git('tag', 'v1');
  author.git('push', '-q', 'origin', 'v1');
  server.openPull();
  const tip = onMain(() => author.commit({ 'later.txt': 'later\n' }));
  reader.write({ 'a.txt': 'unsaved\n' });
  const state = () => [reader.git('status', '-sb'), reader.git('show-ref').replace(/\n.* refs\/muster\/.*/g, '')];
  const before = state();
  expect(read('1', reader, ['pay.txt']).target).toMatchObject({
    pull: { repository: 'acme/shop', number: 1, url: 'https://github.localhost/acme/shop/pull/1' },
    ...{ kind: 'branch', branch: 'pay', base: start, head, commit: head, trusted: tip, paths: ['pay.txt'] },
  });
  expect(state()).toEqual(before);
  expect(existsSync(join(reader.dir, '.git', 'FETCH_HEAD'))).toBe(false);
});

it('follows a force-push, and keeps the commit that was reviewed before', () => {
  const { author, reader, server, head, read } = setUp();
  server.openPull();
  read();
  author.git('commit', '-q', '--amend', '-m', 'Reworded');
  author.git('push', '-q', '-f');
  expect(read().target.head).toBe(author.git('rev-parse', 'HEAD'));
  reader.git('gc', '-q', '--prune=now');
  expect(reader.git('cat-file', '-t', head)).toBe('commit');
});

it("files a fork's, a protected and a namesake branch under the number", () => {
  const { author, server, read } = setUp();
  server.openPull();
  server.openPull({ fork: 'them/shop' });
  author.branch('develop');
  server.openPull();
  const branches = () => ['#1', 'ACME/shop#2', '#3'].map((named) => read(named, author).target.branch);
  expect(branches()).toEqual(['pay', 'pr-2', 'pr-3']);
  author.git('switch', '-q', '-C', 'pay', 'main');
  author.commit({ 'other.txt': 'other\n' });
  expect(read('#1', author).target.branch).toBe('pr-1');
});

it('reads a merged pull request under the rules from before its merge', () => {
  const { author, server, start, head, onMain, read } = setUp();
  server.openPull();
  const before = onMain(() => author.commit({ 'b.txt': 'b\n' }));
  onMain(() => author.git('merge', '-q', '--no-ff', '-m', 'Merge', 'pay'));
  onMain(() => author.commit({ 'c.txt': 'c\n' }));
  server.edit(({ pulls }) => Object.assign(pulls[0], { state: 'closed', merged_at: '2020-01-01T00:00:00Z' }));
  server.bare.git('branch', '-D', 'pay');
  expect(read()).toMatchObject({ target: { base: start, head, trusted: before }, warnings: ['#1 is already merged.'] });
});

it('says how to deepen a shallow clone, and works once that is done', () => {
  const { author, server, start, clone, onMain, read } = setUp();
  server.openPull();
  onMain(() => author.commit({ 'b.txt': 'b\n' }));
  const shallow = clone('--depth=1');
  expect(() => read('#1', shallow)).toThrow('git fetch --unshallow');
  shallow.git('fetch', '-q', '--unshallow', 'origin');
  expect(read('#1', shallow).target.base).toBe(start);
});

it('takes requirements from the description and the issues that it closes', () => {
  const { server, read } = setUp();
  const token = `ghp_${'aB3dE6gH9'.repeat(4)}`;
  server.api('POST', 'issues', { title: 'Refunds', body: `Within 30 days. ${token}` });
  server.api('POST', 'issues', { title: 'Unrelated' });
  const body = [
    '<!-- Say what it does, as in: fixes #2 -->',
    'Keeps `<!-- this -->`. See #2, or write `closes #2`.',
    'Fixes #1, closes: https://github.localhost/acme/shop/issues/1, resolves #77 and fixes other/private#1.',
  ].join('\r\n');
  server.openPull({ title: 'Take payments', body });
  const { requirements, warnings } = read('https://github.localhost/acme/shop/pull/3/files#diff-1');
  expect(requirements).toMatch(/^Take payments\n\nKeeps `<!-- this -->`/);
  expect(requirements).toMatch(/#1\.\n\nIssue #1: Refunds\n\nWithin 30 days. ghp_…\[masked\]$/);
  expect(warnings).toEqual([expect.stringContaining('#77'), expect.stringContaining('other/private#1')]);
  expect(server.state().requests.filter(({ path }) => /private|issues\/2/.test(path))).toEqual([]);
});

it('refuses what is no pull request of this clone', () => {
  const { read } = setUp();
  expect(() => read('#9')).toThrow('acme/shop has no pull request #9');
  for (const named of ['', '0', 'main', '9'.repeat(30)]) expect(() => read(named)).toThrow('names no pull request');
  expect(() => read('other/thing#1')).toThrow('not a remote of this clone');
  expect(() => read('https://git.example.com/acme/shop/pull/1')).toThrow('GH_HOST');
});
