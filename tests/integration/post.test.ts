import { describe, expect, test, vi } from 'vitest';
import { Call } from '../../src/cli/call.ts';
import { post as verb } from '../../src/cli/verbs/post.ts';
import { GitHub } from '../../src/github/client.ts';
import { unresolvedThreads } from '../../src/github/threads.ts';
import { postReview } from '../../src/workflows/post/post-review.ts';
import { syncResolvedThreads } from '../../src/workflows/post/resolved-threads.ts';
import { driveRun } from '../support/drive.ts';
import { startGitHub } from '../support/github.ts';
import { makeRepo, repoAt, tempDir } from '../support/repo.ts';
import { findingsIn } from '../support/script.ts';

const PULL = { repository: 'acme/shop', number: 1 };
const TOTAL = 'const total = price * count + 1;';
const QUERY = 'db.query("SELECT " + name);';
const old = (line) => `const value${line} = compute(${line});`;
const source = (edits = {}) =>
  Array.from({ length: 60 }, (_, at) => (at + 1 in edits ? edits[at + 1] : old(at + 1)))
    .filter((line) => line !== null)
    .map((line) => `${line}\n`)
    .join('');
const CHANGE = { 10: TOTAL, 30: QUERY, 50: null };

const claim = (line, quote, title, why, rest = {}) => ({
  ...{ path: 'pay.js', severity: 'high', confidence: 90, fix: 'Put it right.' },
  ...{ line, quote, title, why, ...rest },
});
const total = claim(10, TOTAL, 'The total is off by one', 'Every order is charged one cent too much.', {
  suggestion: 'const total = price * count;',
});
const injection = claim(30, QUERY, 'SQL injection through the name', 'A crafted name changes the statement.');
const outside = claim(20, old(20), 'The cache is never cleared', 'Stale prices are served after an update.');

function setUp({ login = 'me', author = 'author' } = {}) {
  const repo = makeRepo({ 'pay.js': source() });
  const github = startGitHub(repo, { login });
  repo.branch('work').commit({ 'pay.js': source(CHANGE) });
  github.openPull({ author });
  return { repo, github };
}

function review(repo, findings, fixed = []) {
  const { result, step } = driveRun(repo, 'review --quick --team principal:1', ({ text }) => ({
    findings,
    prior: findingsIn(text).map((id) => ({
      id,
      status: fixed.includes(id) ? 'fixed' : 'open',
      evidence: 'It reads well now.',
    })),
  }));
  expect(result, JSON.stringify(step)).toMatchObject({ failed: [] });
  return result;
}

function within(repo, work, words = [], flags = {}) {
  const call = new Call({ cwd: repo.dir, words, paths: [], flags });
  try {
    return work(call);
  } finally {
    call.close();
  }
}

const post = (repo, options = {}) =>
  within(repo, (call) =>
    postReview(call, call.store.reviews.latestOn('work'), { dryRun: false, sleep() {}, ...options }),
  );
const statuses = (repo) => within(repo, ({ store }) => store.findings.onBranch('work').map(({ status }) => status));
const push = (repo, files) => repo.commit(files).git('push', '-q');
const openers = (github) => github.state().comments.filter((comment) => !comment.in_reply_to_id);
const summaryOf = (github) => github.state().issueComments.at(-1).body;
const resolveAs = (github, login, { id }) =>
  github.api(
    'POST',
    '/graphql',
    { query: 'mutation { resolveReviewThread(input) }', variables: { id: `T_${id}` } },
    login,
  );

function cloneOf(github) {
  const clone = repoAt(tempDir());
  clone.git('clone', '-q', github.bare.dir, '.');
  clone.git('remote', 'remove', 'origin');
  github.connect(clone).git('fetch', '-q', 'origin');
  clone.git('checkout', '-q', 'work');
  return clone;
}

describe('a first post', () => {
  test('puts sure findings in the diff inline and the rest in the summary, and a second adds nothing', () => {
    const { repo, github } = setUp({ author: 'me' });
    const deleted = claim(50, old(50), 'A needed value was removed', 'The export still reads it.', { side: 'old' });
    const unsure = claim(32, old(32), 'Rounding may drift', 'Floats are summed.', { confidence: 70 });
    const quote = [old(12), old(13), old(14), old(15)].join('\n');
    const straddling = claim(12, quote, 'Four requests where one would do', 'Latency adds up.', {
      suggestion: 'all();',
    });
    review(repo, [total, outside, deleted, unsure, straddling]);

    const dry = post(repo, { dryRun: true });
    expect(github.writes()).toEqual([]);
    expect(post(repo)).toMatchObject({ ok: true });
    expect(github.writes().map(({ body }) => body)).toEqual([dry.preview.review, { body: dry.preview.summary.body }]);
    expect(github.state().reviews).toMatchObject([{ state: 'COMMENTED', commit_id: repo.git('rev-parse', 'HEAD') }]);
    const comments = openers(github).sort((a, b) => a.line - b.line);
    expect(comments).toMatchObject([
      { line: 10, side: 'RIGHT', body: expect.stringContaining('```suggestion\nconst total = price * count;\n```') },
      { start_line: 12, line: 13, body: expect.not.stringContaining('suggestion') },
      { line: 50, side: 'LEFT' },
    ]);
    expect(summaryOf(github)).toContain(outside.why);
    expect(summaryOf(github)).toContain(unsure.why);
    expect(summaryOf(github)).not.toContain(total.why);

    expect(post(repo)).toMatchObject({ ok: true, summary: expect.stringContaining('up to date') });
    expect(github.writes()).toHaveLength(2);
  });

  test('finds its own comments past the first 100, as an app that cannot read /user, and trusts no copy', () => {
    const { repo, github } = setUp({ login: 'github-actions[bot]' });
    review(repo, [total]);
    const { preview } = post(repo, { dryRun: true });
    const chatter = Array.from({ length: 120 }, (_, at) => ({ path: 'pay.js', line: 9, body: `Remark ${at}` }));
    const comments = [...chatter, ...preview.review.comments];
    github.api('POST', 'pulls/1/reviews', { ...preview.review, comments }, 'github-actions');
    resolveAs(github, 'author', openers(github).at(-1));
    for (const _ of chatter) github.api('POST', 'issues/1/comments', { body: preview.summary.body }, 'author');

    expect(post(repo)).toMatchObject({ ok: true, dismissed: [], posted: { inline: ['f1'], summary: true } });
    expect(post(repo)).toMatchObject({ ok: true, posted: { inline: [], summary: false } });

    const [first] = openers(github);
    for (const { body } of chatter.slice(0, 40))
      github.api('POST', `pulls/1/comments/${first.id}/replies`, { body }, 'author');
    const open = unresolvedThreads(new GitHub(repo.dir), PULL);
    expect(open).toHaveLength(121);
    expect(open[0]).toMatchObject({ path: 'pay.js', line: 9, author: 'github-actions', text: 'Remark 0' });
    expect(open[0].comments).toHaveLength(41);
    expect(open.at(-1).author).toBe('github-actions[bot]');
  });
});

describe('when GitHub fails', () => {
  test('a short rate limit is waited out, and after a long one only the rest is sent', () => {
    const { repo, github } = setUp();
    review(repo, [total]);
    const limit = (seconds) => ({ status: 403, message: 'secondary rate limit', headers: { 'retry-after': seconds } });
    github.fail(/^POST .*reviews/, limit(7));
    github.fail(/^POST .*issues/, limit(3600));
    const waits = [];
    const first = post(repo, { sleep: (ms) => waits.push(ms) });
    expect(waits).toContain(7000);
    expect(first).toMatchObject({ ok: false, posted: { inline: ['f1'] }, notPosted: { summary: true } });
    expect(first.summary).toMatch(/Not posted: the summary\.\n.*rate limit/);
    expect(post(repo)).toMatchObject({ ok: true, posted: { inline: [], summary: true } });
    expect(openers(github)).toHaveLength(1);
  });

  test('a lost connection repeats nothing, whether or not the request arrived', () => {
    const { repo, github } = setUp();
    review(repo, [total]);
    github.fail(/^POST .*reviews/, { drop: true });
    expect(post(repo)).toMatchObject({ ok: false, notPosted: { inline: ['f1'], summary: true } });
    github.fail(/^POST .*(reviews|issues)/, { drop: true, leave: true, times: 2 });
    expect(post(repo)).toMatchObject({ ok: false, posted: { inline: ['f1'] }, notPosted: { summary: true } });
    expect(post(repo)).toMatchObject({ ok: true, posted: { inline: [], summary: false } });
    expect([openers(github).length, github.state().issueComments.length]).toEqual([1, 1]);
  });

  test('after a 422 the summary holds the findings, and the pending review that it left is cleared', () => {
    const { repo, github } = setUp();
    review(repo, [total]);
    github.fail(/^POST .*reviews/, { status: 422, message: 'Unprocessable', errors: ['Bad line'], leave: 'pending' });
    expect(post(repo)).toMatchObject({
      ok: false,
      summary: expect.stringMatching(/Not posted: 1 inline.*\n.*Bad line/),
    });
    expect(summaryOf(github)).toContain(total.why);
    expect(post(repo)).toMatchObject({ ok: true, posted: { inline: ['f1'], summary: true } });
    expect(github.state()).toMatchObject({ reviews: [{ state: 'COMMENTED' }], comments: [{}], issueComments: [{}] });
    expect(summaryOf(github)).not.toContain(total.why);
  });

  test("the user's own pending review is left alone", () => {
    const { repo, github } = setUp();
    review(repo, [total]);
    github.api('POST', 'pulls/1/reviews', { comments: [{ path: 'pay.js', line: 10, body: 'My draft' }] });
    expect(post(repo)).toMatchObject({ ok: false, summary: expect.stringContaining('pending review') });
    expect(github.state()).toMatchObject({ reviews: [{ state: 'PENDING' }], comments: [{ body: 'My draft' }] });
  });
});

describe('later rounds', () => {
  test('a fix resolves its thread once it is pushed, and a finding that returns is raised again', () => {
    const { repo, github } = setUp();
    review(repo, [total, injection]);
    post(repo);
    repo.commit({ 'pay.js': source({ ...CHANGE, 10: total.suggestion }) });
    review(repo, [], ['f1']);
    expect(post(repo)).toMatchObject({ posted: { resolved: [] }, summary: expect.stringContaining('pushed: f1') });

    repo.git('push', '-q');
    github.fail(/resolveReviewThread/, { drop: true });
    expect(post(repo)).toMatchObject({ ok: false, notPosted: { resolved: ['f1'] } });
    github.fail(/resolveReviewThread/, { status: 200, errors: [{ type: 'FORBIDDEN', message: 'Not accessible' }] });
    expect(post(repo)).toMatchObject({
      ok: true,
      summary: expect.stringContaining('may not resolve their threads: f1'),
    });
    expect(post(repo)).toMatchObject({ ok: true, posted: { inline: [], resolved: ['f1'] } });
    expect(github.state().comments).toHaveLength(3);
    expect(openers(github).filter(({ resolvedBy }) => resolvedBy)).toMatchObject([{ line: 10 }]);

    push(repo, { 'pay.js': `// Payments\n${source(CHANGE)}` });
    review(repo, [{ ...total, line: 11 }]);
    expect(post(repo)).toMatchObject({ ok: true, dismissed: [], posted: { inline: ['f1'] } });
    expect(openers(github).at(-1)).toMatchObject({ line: 11, body: expect.stringContaining('returned') });
    expect(github.state().issueComments).toHaveLength(1);
    expect(within(repo, (call) => postReview(call, call.store.reviews.ofRun('r1')[0], { dryRun: false }))).toEqual({
      ok: false,
      summary: expect.stringContaining('muster post r3'),
    });
  });

  test('a thread that a person resolved dismisses its finding once, even under the posting account', () => {
    const { repo, github } = setUp();
    const { target } = review(repo, [total, injection]);
    post(repo);
    resolveAs(
      github,
      'me',
      openers(github).find(({ line }) => line === 10),
    );
    expect(post(repo, { dryRun: true }).dismissed).toEqual(['f1']);
    expect(statuses(repo)).toEqual(['open', 'open']);

    const sync = () => within(repo, (call) => syncResolvedThreads(call, { ...target, pull: PULL }));
    expect(sync()).toEqual(['f1']);
    within(repo, ({ store }) => {
      const [finding] = store.findings.onBranch('work');
      expect(finding).toMatchObject({ status: 'dismissed', reason: expect.stringContaining('resolved by me') });
      store.findings.save('work', { ...finding, status: 'open', reason: undefined });
    });
    expect(sync()).toEqual([]);
    expect(post(repo).posted.inline).toEqual([]);
  });

  test("a pull request's review warns when it cannot read the resolved threads", () => {
    const { repo, github } = setUp();
    review(repo, [total]);
    github.fail(/^POST .*graphql/, { status: 403 });
    const { warnings } = driveRun(repo, 'review #1 --full --quick --team principal:1');
    expect(warnings).toContainEqual(expect.stringContaining('Threads resolved on GitHub were not read.'));
  });

  test('another clone, whose ids start again, repeats nothing and loses nothing', () => {
    const { repo, github } = setUp();
    review(repo, [total, injection]);
    post(repo);
    resolveAs(
      github,
      'author',
      openers(github).find(({ line }) => line === 30),
    );

    const clone = cloneOf(github);
    const other = claim(9, `${old(9)}\n${TOTAL}`, 'A secret rate leaks to the log', 'Anyone who reads logs learns it.');
    const reworded = {
      ...total,
      title: 'Off-by-one in the order total',
      why: 'One cent too much is charged per order.',
    };
    review(clone, [other, reworded, injection]);
    expect(post(clone)).toMatchObject({ ok: true, dismissed: ['f3'], posted: { inline: ['f1'] } });
    expect(openers(github)).toHaveLength(3);
    expect(openers(github).at(-1).body).toContain(other.title);
    expect(summaryOf(github)).not.toContain(injection.title);
    expect(github.state().issueComments).toHaveLength(1);
  });
});

describe('when the pull request is not what was reviewed', () => {
  test('uncommitted lines get no comment, and the others get theirs on the right line', () => {
    const { repo, github } = setUp();
    const local = claim(1, 'launchTheRocket(early);', 'It launches early', 'Nobody is aboard yet.');
    repo.write({ 'pay.js': `${local.quote}\n\n${source(CHANGE)}` });
    review(repo, [local, { ...total, line: 12 }]);
    expect(post(repo).ok).toBe(true);
    expect(openers(github)).toMatchObject([{ line: 10, commit_id: repo.git('rev-parse', 'HEAD') }]);
    expect(summaryOf(github)).toContain(local.title);
    expect(summaryOf(github)).not.toContain(local.quote);
  });

  test('comments follow commits that someone else has pushed since', () => {
    const { repo, github } = setUp();
    review(repo, [total, injection]);
    const clone = cloneOf(github);
    clone.git('config', 'user.name', 'Test');
    clone.git('config', 'user.email', 'test@example.com');
    push(clone, { 'pay.js': `// a\n// b\n// c\n${source({ ...CHANGE, 30: 'db.query(safe);' })}` });
    const refs = repo.git('for-each-ref');
    expect(post(repo).ok).toBe(true);
    expect(openers(github)).toMatchObject([{ line: 13, commit_id: clone.git('rev-parse', 'HEAD') }]);
    expect(summaryOf(github)).toContain(injection.why);
    expect(repo.git('for-each-ref')).toBe(refs);
  });
});

test('muster post previews, and refuses a missing or unrelated pull request', () => {
  const { repo, github } = setUp();
  expect(() => within(repo, verb.run)).toThrow(/no run/);
  repo.git('checkout', '-q', 'main');
  repo.branch('docs').commit({ 'notes.md': 'Notes\n' });
  github.openPull();
  repo.git('checkout', '-q', 'work');
  review(repo, [total, outside]);

  const written = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  within(repo, verb.run, [], { dryRun: true });
  const [[text]] = written.mock.calls;
  written.mockRestore();
  expect(text).toMatch(/Comment on pay\.js:10[\s\S]*Summary, new[\s\S]*Would post to .*pull\/1: 1 inline comment/);

  expect(() => within(repo, verb.run, [], { pr: '2' })).toThrow(/#2 changes none of the files/);
  expect(() => within(repo, verb.run, [], { pr: '9' })).toThrow(/no pull request #9/);
  github.edit(({ pulls }) => Object.assign(pulls[0], { state: 'closed' }));
  expect(() => within(repo, verb.run)).toThrow(/no open pull request/);
  expect(github.writes()).toEqual([]);
});
