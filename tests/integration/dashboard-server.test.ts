import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { expect, it, onTestFinished } from 'vitest';
import { fileDiff } from '../../src/dashboard/file-diffs.ts';
import { startDashboard } from '../../src/dashboard/server.ts';
import { Repository } from '../../src/git/repository.ts';
import { driveRun } from '../support/drive.ts';
import { makeRepo } from '../support/repo.ts';
import { finding } from '../support/review-result.ts';
import { INJECTION, shop } from '../support/shop.ts';

it('serves a review to the holder of the token alone, masked, and takes a dismissal', async () => {
  const secret = `ghp_${'aB3dE6gH9'.repeat(4)}`;
  const repo = shop().commit({ 'src/key.js': `export const key = '${secret}';\n` });
  const { url, close } = await startDashboard(repo.dir);
  onTestFinished(close);
  const { port, search } = new URL(url);
  const ask = (path, { body = undefined, headers = {}, token = search.slice(1) } = {}) =>
    new Promise((resolve, reject) => {
      const options = { host: '127.0.0.1', port, headers, method: body ? 'POST' : 'GET' };
      const sent = request({ ...options, path: `${path}${path.includes('?') ? '&' : '?'}${token}` }, async (reply) =>
        resolve({ status: reply.statusCode, ...(await json(reply)) }),
      );
      sent.on('error', reject).end(body && JSON.stringify(body));
    });
  expect((await ask('/api/runs')).runs).toEqual([]);
  const changed = ask(`/api/changes?after=${(await ask('/api/changes')).version}`);
  const outside = {
    ...INJECTION,
    path: 'src/db.js',
    line: 1,
    quote: 'export const db',
    title: 'No pool',
    why: 'Slow.',
  };
  driveRun(repo, 'review --quick --team principal:1', () => ({ findings: [outside] }));
  expect((await changed).version).toBeGreaterThan(0);

  const body = { finding: 'f1', status: 'dismissed', reason: 'Known.' };
  for (const wrong of [
    { token: '' },
    { token: `token=${'0'.repeat(48)}` },
    { headers: { origin: 'http://127.0.0.1:1' } },
    { headers: { origin: 'null' } },
    { headers: { host: `other.test:${port}` } },
  ]) {
    expect((await ask('/', wrong)).status).toBe(403);
    expect((await ask('/api/decide', { ...wrong, body })).status).toBe(403);
  }
  const statusOf = async () =>
    (await ask('/api/run?id=r1')).reviews[0].result.findings.find(({ id }) => id === 'f1').status;
  expect(await statusOf()).toBe('open');
  expect((await ask('/api/decide', { body: { ...body, status: 'fixed' } })).status).toBe(400);
  expect((await ask('/api/decide', { body })).status).toBe(200);
  expect(await statusOf()).toBe('dismissed');

  const diff = (path) => ask(`/api/diff?id=r1&review=0&path=${path}`);
  expect((await diff('src/db.js')).hunks).toMatchObject([{ newStart: 1, lines: [expect.stringMatching(/^ export/)] }]);
  expect(JSON.stringify(await diff('src/key.js'))).toMatch(/\+export const key/);
  expect(JSON.stringify(await diff('src/key.js'))).not.toContain(secret);
  expect((await diff('../../etc/hosts')).status).toBe(400);
});

it('masks the end of a private key that stands just above a finding outside the change', () => {
  const body = ['aB3dE6gH', 'cD4fG7hJ', 'eF5gH8jK', 'gH6jK9mN'].map((part) => part.repeat(8));
  const key = [`-----BEGIN ${'PRIVATE'} KEY-----`, ...body, '-----END PRIVATE KEY-----'].join('\n');
  const repo = Repository.open(makeRepo({ 'sign.js': `const key = \`${key}\`;\nsign(key);\n` }).dir);
  const head = repo.commitOf('HEAD');
  const subject = {
    target: { base: head, head, paths: [] },
    findings: [finding({ path: 'sign.js', line: 7 })],
    paths: new Set(['sign.js']),
    leftOut: new Map(),
  };
  expect(fileDiff(repo, subject, 'sign.js').hunks[0].lines).toEqual([
    ' …[masked]',
    ' …[masked]',
    ' -----END PRIVATE KEY-----`;',
    ' sign(key);',
  ]);
});
