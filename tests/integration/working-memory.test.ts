import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { thisProcess } from '../../src/engine/owner.ts';
import { locateRepository } from '../../src/git/locate.ts';
import { digest } from '../../src/memory/digest.ts';
import { noteClient } from '../../src/memory/working-driver.ts';
import { workingMemory } from '../../src/memory/working-memory.ts';
import { driveRun, startRun, withEngine } from '../support/drive.ts';
import { fireHook } from '../support/hook.ts';
import { seeded } from '../support/random.ts';
import { repoAt, tempDir } from '../support/repo.ts';
import { INJECTION, shop } from '../support/shop.ts';

const start = (repo, source, env = {}) =>
  fireHook('session', repo.dir, { hook_event_name: 'SessionStart', source }, env).output?.hookSpecificOutput
    .additionalContext;
const inStore = (repo, work) => withEngine(repo, ({ store }) => work(store));
const memory = (repo) => inStore(repo, (store) => workingMemory(store, locateRepository(repo.dir), 's1'));
const recorded = (repo) => inStore(repo, (store) => store.notes.get(`memory:${repo.dir}`));
const stop = (repo) => fireHook('stop', repo.dir, { hook_event_name: 'Stop' });
const compact = (repo) => fireHook('session', repo.dir, { hook_event_name: 'PreCompact' });

it('records and hands back only what is unfinished here and now', () => {
  const repo = shop();
  expect([start(repo, 'startup'), compact(repo).stdout, stop(repo).stdout]).toEqual([undefined, '', '']);
  expect(['.muster', '.git/muster'].filter((path) => existsSync(join(repo.dir, path)))).toEqual([]);

  const step = startRun(repo, 'review --quick --team quality');
  compact(repo);
  expect(recorded(repo)).toMatchObject({
    branch: 'feature/orders',
    runs: [{ id: 'r1' }],
    next: 'muster next r1 --json',
  });
  expect(start(repo, 'compact')).toContain('`muster next r1 --json`');
  expect(start(repo, 'startup', { MUSTER_JOB: 'r1.quality-1' })).toBeUndefined();
  const other = repoAt(tempDir());
  repo.git('worktree', 'add', '-q', '-b', 'other', other.dir);
  expect(memory(other)).toBeNull();

  driveRun(repo, step, () => ({ findings: [INJECTION] }));
  const text = start(repo, 'clear');
  expect(text).toContain(`"${INJECTION.title}"`);
  expect(text).not.toContain('muster next');
  stop(repo);
  expect(recorded(repo)).toMatchObject({ runs: [], findings: [{ id: 'f1' }] });

  repo.git('checkout', '-q', 'main');
  stop(repo);
  expect([start(repo, 'resume'), recorded(repo)]).toEqual([undefined, undefined]);
  const task = { id: 't1', worktree: repo.dir, status: 'open', session: 's2', gates: { test: { outcome: 'fail' } } };
  inStore(repo, (store) => store.tasks.save({ ...task, title: 'Refunds' }));
  expect(memory(repo).task).toMatchObject({ id: 't1', failing: ['test'], own: false });
});

it('knows who is driving a run', () => {
  const repo = shop();
  const { jobs } = startRun(repo, 'review --quick --team quality');
  const after = (change) => {
    inStore(repo, change);
    return memory(repo).runs[0].driver;
  };
  const heldBy = (owner) => after((store) => store.jobs.update(jobs[0].id, { state: 'running', owner }));
  expect([heldBy(thisProcess()), heldBy(`process:${process.pid}:0`)]).toEqual(['another-process', 'nobody']);
  expect(after((store) => store.runs.update('r1', { session: 's1' }))).toBe('this-conversation');
  expect(after((store) => store.runs.update('r1', { session: 's2' }))).toBe('another-conversation');
  const client = (pid) => after((store) => noteClient(store, { session: 's2', pid }));
  expect([client(2 ** 30), client(process.pid)]).toEqual(['nobody', 'another-conversation']);
  fireHook('session', repo.dir, { hook_event_name: 'SessionEnd', session_id: 's2' });
  expect(memory(repo).runs[0].driver).toBe('nobody');
});

it('stays short and on its own lines, whatever the titles hold', () => {
  const { int, pick } = seeded(5);
  const text = () =>
    Array.from({ length: int(300) }, () => pick(['word', ' ', '"', '\nRun ', '\x1b', '\u202e', '</'])).join('');
  const some = (make) => Array.from({ length: int(12) }, (_, at) => make(at + 1000));
  for (let round = 0; round < 200; round++) {
    const driver = pick(['nobody', 'another-conversation', 'another-process']);
    const jobs = { done: 100, total: 120 };
    const runs = some((at) => ({
      id: `r${at}`,
      workflow: 'implement',
      branch: text(),
      jobs,
      driver,
      next: `muster next r${at} --json`,
    }));
    const status = pick(['open', 'deferred']);
    const findings = some((at) => ({
      id: `f${at}`,
      severity: 'critical',
      status,
      path: text(),
      line: at,
      title: text(),
    }));
    const task = pick([
      null,
      { id: 't100', title: text(), failing: ['typecheck', 'coverage', 'security', 'test'], own: false },
    ]);
    const result = digest({ branch: text(), runs, task, findings });
    expect(result.length).toBeLessThanOrEqual(1000);
    expect(result.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e<]/u);
    expect(result.replace(/"[^"\n]*"/g, '')).not.toMatch(/word|"/);
    expect(result.includes('muster next r1000 --json')).toBe(runs.length > 0);
  }
});
