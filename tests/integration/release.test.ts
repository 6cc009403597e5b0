import { chmodSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Repository } from '../../src/git/repository.ts';
import { planRelease } from '../../src/workflows/release/plan-release.ts';
import { compareVersions, parseVersion } from '../../src/workflows/release/version.ts';
import { driveToEnd, startRun } from '../support/drive.ts';
import { startGitHub } from '../support/github.ts';
import { seeded } from '../support/random.ts';
import { makeRepo } from '../support/repo.ts';

function shop(files = {}) {
  const repo = makeRepo({ 'a.txt': 'a', ...files });
  repo.git('tag', 'v1.0.0');
  const github = startGitHub(repo);
  repo.git('push', '-q', '--tags');
  repo.commit({ 'a.txt': 'b' }, 'feat!: drop cheques').commit({ 'a.txt': 'c' }, 'fix(pay): round refunds for @all');
  return { repo, github, head: repo.git('rev-parse', 'HEAD') };
}
const writer = (id) => () => ({ entries: [{ section: 'Fixed', text: 'Refunds round.', commits: [id.slice(0, 8)] }] });
const notesOf = ({ question }) => /\S+\.md$/.exec(question)[0];
const yes = () => 'yes';

test('versions are ordered by precedence, and near misses are not versions', () => {
  const order = '0.9.0 0.10.0 1.0.0-2 1.0.0-10 1.0.0-a 1.0.0-a.1 1.0.0-a.b 1.0.0-rc.2 1.0.0-rc.11 1.0.0'.split(' ');
  for (let seed = 1; seed <= 20; seed++) {
    const sorted = seeded(seed).shuffle(order).map(parseVersion).sort(compareVersions);
    expect(sorted.map(({ text }) => text)).toEqual(order);
  }
  expect(['1.2', '01.2.3', '1.2.3.4', '1.2.3-', '1.2.3-01', 'next'].filter(parseVersion)).toEqual([]);
});

test('a version must be new, higher, in the style of the tags and that of the manifests, on a clean tree', () => {
  const { repo } = shop({ 'package.json': '{"version":"1.1.0-beta.1"}', 'Cargo.toml': '[package]\nversion="0.0.0"' });
  const plan = (text) => planRelease(Repository.open(repo.dir), parseVersion(text));
  expect(() => startRun(repo, 'release 1.1')).toThrow('not a semantic version');
  expect(() => plan('1.0.0+again')).toThrow('v1.0.0 exists');
  expect(() => plan('0.9.0')).toThrow('below the last release');
  expect(() => plan('shop-1.1.0')).toThrow('give v1.1.0');
  expect(() => plan('1.1.0')).toThrow('package.json has the version 1.1.0-beta.1');
  repo.write({ 'pyproject.toml': '[project]\nversion = "1.1.0b2"' });
  expect(() => plan('1.1.0-beta.1')).toThrow('uncommitted work (pyproject.toml)');
  repo.commit();
  expect(() => plan('1.1.0-beta.1')).toThrow('pyproject.toml has');
  repo.commit({ 'pyproject.toml': '[project]\nversion = "1.1.0b1"' });
  expect(plan('1.1.0-beta.1')).toMatchObject({ version: { tag: 'v1.1.0-beta.1' }, since: 'v1.0.0', latest: false });

  repo.git('tag', 'v1.1.0-beta.1');
  repo.branch('next').commit({}, 'Later').git('tag', 'v2.0.0');
  repo.git('checkout', '-q', 'main');
  repo.commit({ 'package.json': null, 'pyproject.toml': null });
  expect(plan('1.1.0')).toMatchObject({ since: 'v1.0.0', latest: false });
  expect(plan('2.1.0').latest).toBe(true);
});

test('after the gates and a yes, the edited notes are tagged and published once, though the answer is lost', async () => {
  const { repo, github, head } = shop({ '.muster/config.toml': '[gates]\ntest = "true"' });
  github.fail(/POST .*releases/, { drop: true, leave: true });
  const old = repo.git('rev-parse', 'v1.0.0');
  const { step, jobs, questions } = await driveToEnd(
    repo,
    'release 2.0.0',
    ({ turn }) => writer(turn ? head : old)(),
    (asked) => {
      const draft = repo.read(notesOf(asked).slice(repo.dir.length));
      expect(draft).toMatch(/## Breaking\s+- drop cheques[\s\S]+## Fixed\s+- Refunds round/);
      writeFileSync(notesOf(asked), '## Mine\n\nEdited.\n');
      return 'yes';
    },
  );
  expect(jobs[1].heard).toContain(old.slice(0, 8));
  expect(questions).toEqual([expect.stringContaining(`${head.slice(0, 10)} as v2.0.0`)]);
  expect(step.ok).toBe(true);
  expect(github.state().releases).toMatchObject([
    { tag_name: 'v2.0.0', body: '## Mine\n\nEdited.', prerelease: false, make_latest: 'true' },
  ]);
  expect(github.bare.git('cat-file', 'tag', 'v2.0.0')).toContain('## Mine');
  expect(github.bare.git('rev-parse', 'main', 'v2.0.0^{}')).toBe(`${head}\n${head}`);
  expect(repo.git('status', '--porcelain')).toBe('');
});

test('a no, a moved HEAD, a failing gate and a remote that is ahead each leave nothing', async () => {
  const { repo, github, head } = shop();
  const before = github.bare.git('for-each-ref');
  const no = await driveToEnd(repo, 'release 1.1.0', writer(head), () => 'no');
  expect(no.questions[0]).toContain('no gates');
  expect(existsSync(notesOf({ question: no.questions[0] }))).toBe(false);
  const moved = await driveToEnd(repo, 'release 1.1.0', writer(head), () => repo.commit() && 'yes');
  expect(moved.step).toMatchObject({ ok: false, summary: expect.stringContaining('HEAD has moved') });
  repo.commit({ '.muster/config.toml': '[gates]\ntest = "false"' });
  const failed = await driveToEnd(repo, 'release 1.1.0', writer(head), yes);
  expect(failed).toMatchObject({
    questions: [],
    step: { ok: false, summary: expect.stringContaining('false (fail)') },
  });
  expect(github.bare.git('for-each-ref')).toBe(before);

  repo.git('push', '-q');
  repo.git('checkout', '-q', '-B', 'main', head);
  expect((await driveToEnd(repo, 'release 1.1.0')).step.summary).toContain('commits that you lack');
  github.bare.git('tag', 'v1.1.0', 'main');
  expect((await driveToEnd(repo, 'release 1.1.0')).step.summary).toContain('has the tag v1.1.0 already');
  expect([repo.git('tag'), github.writes()]).toEqual(['v1.0.0', []]);
});

test('a prerelease with computed notes survives a refused push and a failing GitHub, and asks once', async () => {
  const { repo, github, head } = shop();
  const hook = '.git/hooks/pre-push';
  repo.write({ [hook]: '#!/bin/sh\necho not today >&2\nexit 1\n' });
  chmodSync(join(repo.dir, hook), 0o755);
  await expect(driveToEnd(repo, 'release v2.0.0-rc.1', () => 'No report.', yes)).rejects.toThrow('not today');
  expect(repo.git('tag')).toBe('v1.0.0');
  repo.write({ [hook]: null });
  github.fail(/POST .*releases/, { status: 502 });
  await expect(driveToEnd(repo, 'release v2.0.0-rc.1')).rejects.toThrow('is pushed');
  expect(() => startRun(repo, 'release 3.0.0')).toThrow('half released');
  repo.commit();
  expect(await driveToEnd(repo, 'release 2.0.0-rc.1')).toMatchObject({ questions: [], step: { ok: true } });
  const [release, other] = github.state().releases;
  expect([release.prerelease, release.target_commitish, other]).toEqual([true, head, undefined]);
  expect(release.body).toMatch(/## Fixed\s+- round refunds for @\u200ball/);
});
