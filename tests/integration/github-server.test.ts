import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { startGitHub } from '../support/github.ts';
import { makeRepo } from '../support/repo.ts';

const lines = (changed = []) =>
  Array.from({ length: 40 }, (_, at) => `${changed.includes(at + 1) ? 'new' : 'line'} ${at + 1}\n`).join('');

test('the server that stands in for GitHub refuses what GitHub refuses', () => {
  const repo = makeRepo({ 'a.txt': lines() });
  const github = startGitHub(repo);
  repo.branch('work').commit({ 'a.txt': lines([5, 30]) });
  github.openPull({ author: 'me' });
  const review = (comment, rest = {}) => {
    const input = JSON.stringify({
      event: 'COMMENT',
      body: 'b',
      comments: [{ path: 'a.txt', body: 'c', ...comment }],
      ...rest,
    });
    const args = ['api', '-X', 'POST', 'repos/acme/shop/pulls/1/reviews', '--input', '-'];
    const reply = JSON.parse(spawnSync('gh', args, { env: github.env, input, encoding: 'utf8' }).stdout);
    return reply.state ?? JSON.stringify(reply.errors);
  };
  expect(review({ line: 8 })).toBe('COMMENTED');
  expect(review({ line: 9 })).toMatch(/Line could not/);
  expect(review({ line: 30, start_line: 5, start_side: 'RIGHT' })).toMatch(/same hunk/);
  expect(review({ line: 5 }, { event: 'REQUEST_CHANGES' })).toMatch(/your own/);
  expect(review({ line: 5, body: 'x'.repeat(65_537) })).toMatch(/too long/);
  expect(review({ line: 5 }, { event: undefined })).toBe('PENDING');
  expect(review({ line: 5 })).toMatch(/one pending review/);
});
