import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Repository } from '../../src/git/repository.ts';
import { GitHub } from '../../src/github/client.ts';
import { pullOfBranch } from '../../src/github/pulls.ts';
import { repositoryOf } from '../../src/github/remote.ts';
import { startGitHub } from '../support/github.ts';
import { makeRepo, tempDir } from '../support/repo.ts';

const ISSUES = 'repos/acme/shop/issues';

function setUp() {
  const repo = makeRepo({ 'a.txt': 'a\n' });
  const server = startGitHub(repo);
  const sleeps = [];
  const warnings = [];
  const github = new GitHub(repo.dir, { sleep: (ms) => sleeps.push(ms), warn: (text) => warnings.push(text) });
  return { repo, server, github, sleeps, warnings };
}

function failure(work) {
  try {
    work();
  } catch (error) {
    return { kind: error.kind, message: error.message };
  }
}

describe('the client', () => {
  it('reads every page of a list', () => {
    const { server, github } = setUp();
    server.edit(({ issues }) => {
      for (let number = 1; number <= 205; number++) issues.push({ number, title: 'x', state: 'open', author: 'me' });
    });
    expect(new Set(github.list(`${ISSUES}?state=open`).map(({ number }) => number)).size).toBe(205);
    expect(server.state().requests).toHaveLength(3);
  });

  it('sends text unchanged, and pauses between writes only', () => {
    const { github, sleeps } = setUp();
    const body = '@file {owner} "é" \r\n\r\nHTTP/1.1 500';
    expect(github.write('POST', ISSUES, { title: 'One', body }).body).toBe(body);
    expect(github.graphql('query { viewer { login } }', {})).toEqual({ viewer: { login: 'me' } });
    expect(sleeps).toEqual([]);
    vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 5000);
    onTestFinished(() => vi.restoreAllMocks());
    github.write('POST', ISSUES, { title: 'Two' });
    github.write('POST', ISSUES, { title: 'Three' });
    expect(sleeps).toEqual([1000]);
  });

  it('obeys retry-after, and then sends the refused write once', () => {
    const { server, github, sleeps, warnings } = setUp();
    server.fail(/^POST/, { status: 403, message: 'Slow down', headers: { 'retry-after': '7' } });
    github.write('POST', ISSUES, { title: 'One' });
    expect(sleeps[0]).toBe(7000);
    expect(warnings).toEqual([expect.stringContaining('7 seconds')]);
    expect(server.state().issues).toHaveLength(1);
  });

  it('waits for a near reset, and says when to come back for a far one', () => {
    const { server, github, sleeps } = setUp();
    const spent = (seconds) => ({
      status: 403,
      headers: { date: new Date(1e12).toUTCString(), 'x-ratelimit-remaining': 0, 'x-ratelimit-reset': 1e9 + seconds },
    });
    server.fail(/^GET/, spent(30));
    github.get(ISSUES);
    server.fail(/^GET/, spent(1800));
    expect(failure(() => github.get(ISSUES))).toEqual({
      kind: 'rate-limit',
      message: expect.stringMatching(/try again at [\d-]+ \d\d:\d\d/),
    });
    expect(sleeps.map((ms) => Math.round(ms / 1000))).toEqual([31]);
  });

  it('backs off from a minute when a limit names no time, within a bound', () => {
    const { server, github, sleeps } = setUp();
    server.fail(/graphql/, { status: 200, errors: [{ type: 'RATE_LIMITED', message: 'Too many' }], times: 9 });
    expect(failure(() => github.graphql('query { viewer { login } }', {})).kind).toBe('rate-limit');
    expect(sleeps).toEqual([60_000]);
  });

  it('slows down when few requests remain', () => {
    const { server, github, sleeps, warnings } = setUp();
    server.edit((state) => (state.remaining = 6));
    for (let turn = 0; turn < 3; turn++) github.get(ISSUES);
    expect(sleeps).toEqual([5000, 5000]);
    expect(warnings).toEqual([expect.stringContaining('5 more requests')]);
  });

  it.each([{ drop: true }, { status: 502 }])('repeats a read but never a write after %o', (fault) => {
    const { server, github } = setUp();
    server.fail(/^POST/, { ...fault, leave: true });
    expect(failure(() => github.write('POST', ISSUES, { title: 'One' })).kind).toBe('connection');
    server.fail(/^GET/, fault);
    expect(github.list(ISSUES)).toHaveLength(1);
  });

  it("tells refusals apart, in GitHub's words", () => {
    const { server, github, sleeps } = setUp();
    expect(failure(() => github.write('POST', ISSUES, {}))).toEqual({
      kind: 'rejected',
      message: expect.stringContaining('title missing_field'),
    });
    expect(failure(() => github.get(`${ISSUES}/9`)).kind).toBe('not-found');
    expect(failure(() => github.graphql('query { reviewThreads(first: 1) }', { number: 9 })).kind).toBe('not-found');
    for (const status of [401, 403]) {
      server.fail(/^GET/, { status, message: 'No' });
      expect(failure(() => github.get(ISSUES)).kind).toBe('auth');
    }
    expect(sleeps).toEqual([]);
  });

  it('says what to do when gh is logged out or missing', () => {
    const { github } = setUp();
    // gh takes GH_HOST alone for a login. Without both it stops before any request.
    for (const name of ['GH_TOKEN', 'GH_HOST']) vi.stubEnv(name, undefined);
    expect(failure(() => github.get(ISSUES))).toEqual({ kind: 'auth', message: expect.stringContaining('auth login') });
    vi.stubEnv('PATH', tempDir());
    expect(() => github.get(ISSUES)).toThrow('gh, was not found');
  });
});

describe('the repository of a clone', () => {
  function cloneWith(remotes, env = {}) {
    for (const name of ['GH_HOST', 'GH_REPO']) vi.stubEnv(name, env[name]);
    onTestFinished(() => vi.unstubAllEnvs());
    const repo = makeRepo();
    for (const [name, url] of Object.entries(remotes)) repo.git('remote', 'add', name, url);
    return { repo, found: () => repositoryOf(Repository.open(repo.dir)) };
  }

  it.each([
    'https://github.com/acme/shop.js',
    'https://me@GitHub.com/acme/shop.js.git/',
    'ssh://git@ssh.github.com:443/acme/shop.js.git',
    'git@github.com:acme/shop.js.git',
    'github.com-work:acme/shop.js',
  ])('is read from %s', (origin) => {
    expect(cloneWith({ origin }).found()).toEqual({ repository: 'acme/shop.js', remote: 'origin' });
  });

  it("is upstream before origin, unless gh's default or GH_REPO says otherwise", () => {
    const { repo, found } = cloneWith({ origin: 'git@github.com:me/shop', upstream: 'git@github.com:acme/shop' });
    expect(found().remote).toBe('upstream');
    repo.git('config', 'remote.origin.gh-resolved', 'base');
    expect(found().remote).toBe('origin');
    vi.stubEnv('GH_REPO', 'github.com/ACME/shop');
    expect(found()).toEqual({ repository: 'acme/shop', remote: 'upstream' });
    vi.stubEnv('GH_REPO', 'other/thing');
    expect(found().remote).toBe('https://github.com/other/thing.git');
    vi.stubEnv('GH_REPO', 'nonsense');
    expect(found).toThrow('GH_REPO');
  });

  it('is on another host only through GH_HOST', () => {
    const remotes = { origin: 'git@git.example.com:acme/shop.git' };
    expect(cloneWith(remotes).found).toThrow('GH_HOST');
    expect(cloneWith(remotes, { GH_HOST: 'git.example.com' }).found().repository).toBe('acme/shop');
  });
});

it("finds a fork's pull request, and not a stranger's of the same name", () => {
  const { repo, server, github } = setUp();
  repo.branch('repo').commit({ 'a.txt': 'b\n' });
  server.openPull({ fork: 'them/shop' });
  repo.git('remote', 'rename', 'origin', 'upstream');
  repo.git('remote', 'add', 'origin', 'https://github.localhost/me/shop.git');
  const found = () => pullOfBranch(github, Repository.open(repo.dir), 'repo')?.number;
  expect(found()).toBeUndefined();
  server.openPull({ fork: 'me/shop' });
  expect(found()).toBe(2);
  repo.git('config', 'branch.repo.merge', 'refs/pull/1/head');
  expect(found()).toBe(1);
});
