import { once } from 'node:events';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gatherStats } from '../../src/stats/gather-stats.ts';
import { recordUsage } from '../../src/stats/record-usage.ts';
import { muster } from '../support/cli.ts';
import { driveRun, startMuster, startRun, withEngine } from '../support/drive.ts';
import { cleanEnv, makeRepo, tempDir } from '../support/repo.ts';
import { finding } from '../support/review-result.ts';
import { INJECTION, shop } from '../support/shop.ts';

const HOSTILE = `\x1b[2J\x07\x9b\r\u202e\n${'long '.repeat(40)}`;

function addRun(store, repo, jobs) {
  const where = { worktree: repo.dir, home: repo.dir, branch: 'main' };
  const run = store.runs.create({ workflow: 'review', lane: String(store.runs.recent(9).length), ...where });
  for (const [at, changes] of jobs.entries()) {
    store.jobs.create({ id: `${run}.j${at}`, run, phase: 'reviews', agent: 'muster:reviewer', model: 'sonnet' });
    store.jobs.update(`${run}.j${at}`, { state: 'done', ...changes });
  }
  return run;
}

test('where Muster was never used, each verb says how to start and leaves no store', () => {
  const repo = makeRepo();
  for (const verb of ['progress', 'status', 'events', 'stats'])
    expect(muster(repo.dir, [verb])).toMatchObject({ code: 0, stdout: expect.stringContaining('muster review') });
  for (const dir of [repo.dir, tempDir()])
    expect(muster(dir, ['status', '--line'])).toMatchObject({ code: 0, stdout: '', stderr: '' });
  expect(existsSync(join(repo.dir, '.git/muster/state.db'))).toBe(false);
});

test('piped progress follows a run that another process drives, and ends with it', async () => {
  const repo = shop();
  const step = startRun(repo, 'review --quick');
  const { child, result } = startMuster(repo.dir, ['progress'], cleanEnv());
  await once(child.stdout, 'readable');
  driveRun(repo, step);
  const { code, stdout } = await result;
  expect(code).toBe(0);
  expect(stdout).toMatch(/^r1 review: reviews\n[\s\S]* done\nr1 review: done, .+\n$/);
});

test("an agent's control characters and long lines never reach the terminal", () => {
  const repo = makeRepo();
  withEngine(repo, ({ store }) => {
    const run = addRun(store, repo, [{ state: 'failed', failure: HOSTILE }]);
    store.events.log('job.failed', { job: `${run}.j0`, reason: HOSTILE }, run);
    store.runs.end(run, 'done', { verdict: null, summary: '', report: null, ok: false });
    store.runs.update(addRun(store, repo, []), { phase: HOSTILE });
    store.findings.save('main', finding({ class: 'blocking', path: HOSTILE, reviewers: [`tool:${HOSTILE}`] }));
  });
  for (const command of ['progress r1', 'status', 'status --line', 'events r1', 'stats']) {
    const { stdout } = muster(repo.dir, command.split(' '));
    expect(stdout, command).toContain('\\x1b[2J');
    for (const line of stdout.split('\n')) expect(line, command).toMatch(/^[^\p{Cc}\u202e]{0,80}$/u);
  }
});

test('the statistics count nothing twice, and invent no cost', () => {
  const repo = makeRepo();
  const span = (from, to) => ({ startedAt: from * 1000, endedAt: to * 1000 });
  const reply = (id, output_tokens) =>
    JSON.stringify({ message: { id, usage: { input_tokens: 1, cache_read_input_tokens: 9, output_tokens } } });
  const transcript = join(tempDir(), 'agent.jsonl');
  writeFileSync(transcript, [reply('a', 1), reply('a', 5), reply('b', 2), '{"usage"'].join('\n'));
  const stats = withEngine(repo, ({ store }) => {
    addRun(store, repo, [span(1, 11), span(2, 5), span(101, 111)]);
    addRun(store, repo, [span(1, 11)]);
    addRun(store, repo, [span(1, 900), { state: 'running' }]);
    for (const _ of ['first try', 'corrected'])
      store.events.log('job.usage', { job: 'r1.j0', inputTokens: 100, outputTokens: 10, costUsd: 0.25 });
    for (const _ of ['stopped', 'stopped again'])
      recordUsage(store, store.jobs.get('r1.j1'), { agent_id: 'a1', agent_transcript_path: transcript });
    for (const outcome of ['pass', 'timeout', 'could-not-run']) store.events.log('gate.ran', { kind: 'test', outcome });
    store.events.log('gate', { kind: 'test', outcome: 'pass' });
    for (const outcome of ['fail', 'unknown']) store.events.log('gate', { kind: 'test', outcome, session: 's' });
    store.events.log('task.escalated', {});
    store.findings.save('main', finding({ id: 'f1', status: 'fixed', reviewers: ['security-1', 's2-security-2'] }));
    store.findings.save('other', finding({ id: 'f2', status: 'false-positive', reviewers: ['security-1'] }));
    store.findings.save('main', finding({ id: 'f3', status: 'dismissed', reviewers: ['github:dev-1'] }));
    return gatherStats(store);
  });
  expect(stats).toEqual({
    runs: [{ workflow: 'review', count: 3 }],
    phases: [{ workflow: 'review', phase: 'reviews', runs: 2, medianSeconds: 15 }],
    usage: [
      { model: 'sonnet', jobs: 1, inputTokens: 200, outputTokens: 20, costUsd: 0.5 },
      { model: 'sonnet', jobs: 1, inputTokens: 20, outputTokens: 7, costUsd: null },
    ],
    gates: [{ kind: 'test', runs: 3, passed: 1 }],
    escalations: 1,
    reviewers: [
      { reviewer: 'security', findings: 2, fixed: 1, dismissed: 0, refuted: 1, open: 0 },
      { reviewer: 'github:dev-1', findings: 1, fixed: 0, dismissed: 1, refuted: 0, open: 0 },
    ],
  });
});

test('status follows a dismissal, and once the store is lost it says how to get it back', () => {
  const repo = shop();
  driveRun(repo, 'review --quick --team principal:1', () => ({ findings: [INJECTION] }));
  muster(repo.dir, ['findings', 'dismiss', 'f1', '--reason', 'The id is a number.']);
  expect(muster(repo.dir, ['status', '--line']).stdout).toBe('muster: last review APPROVED\n');
  expect(muster(repo.dir, ['show']).stdout).toContain('No finding is left open.');
  rmSync(join(repo.dir, '.git', 'muster'), { recursive: true });
  for (const verb of ['status', 'history']) expect(muster(repo.dir, [verb]).stdout).toContain('muster sync');
});
