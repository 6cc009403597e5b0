import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { text } from 'node:stream/consumers';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { thisProcess } from '../../src/engine/owner.ts';
import { isMusterError } from '../../src/errors.ts';
import { Repository } from '../../src/git/repository.ts';
import { setAside } from '../../src/store/connect.ts';
import { isDamaged } from '../../src/store/soundness.ts';
import { openSqlite } from '../../src/store/sqlite.ts';
import { ROOT } from '../support/claude.ts';
import { runConfined } from '../support/confined.ts';
import { driveRun, startRun, withEngine } from '../support/drive.ts';
import { cleanEnv, makeRepo, tempDir } from '../support/repo.ts';
import { jobFrom, replyText } from '../support/script.ts';
import { INJECTION, shop } from '../support/shop.ts';

/** A review that waits for its one reviewer, and the means to go on with it under limits. */
function waiting() {
  const repo = shop();
  const [{ id, brief }] = startRun(repo, 'review --quick --team principal:1').jobs;
  const input = replyText(jobFrom(id, brief), { findings: [INJECTION] });
  const file = join(repo.dir, '.git/muster/state.db');
  return {
    repo,
    file,
    bytes: () => readFileSync(file),
    submit: (limits = {}) => runConfined(repo, 'bin/muster', ['submit', id], { input, ...limits }),
    doctor: (limits = {}) =>
      runConfined(repo, 'bin/muster', ['doctor', '--json'], { ...limits, env: { PATH: onlyGit() } }).json.checks.at(-1),
    aside: () =>
      readdirSync(dirname(file)).flatMap((name) => (/damaged-\d+$/.test(name) ? join(dirname(file), name) : [])),
  };
}

function onlyGit() {
  const bin = tempDir();
  chmodSync(bin, 0o755);
  execFileSync('sh', ['-c', 'ln -s "$(command -v git)" git'], { cwd: bin });
  return bin;
}

/** The guard still objects, nothing else is held up, and the user is told why. */
function expectHooksToCope(repo, told, limits = {}) {
  const fire = (name, fields) => {
    const input = JSON.stringify({ session_id: 's1', cwd: repo.dir, ...fields });
    const { code, json, stderr } = runConfined(repo, `hooks/${name}.js`, [], { input, ...limits });
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    return json;
  };
  const bash = (command) =>
    fire('pre-tool-use', { hook_event_name: 'PreToolUse', tool_name: 'Bash', tool_input: { command } });
  const guarded = bash('git reset --hard');
  expect(guarded.hookSpecificOutput.permissionDecision).toBe('ask');
  expect(guarded.systemMessage).toMatch(told);
  expect(bash('ls')?.hookSpecificOutput?.permissionDecision).toBeUndefined();
  expect(fire('stop', { hook_event_name: 'Stop' })?.decision).toBeUndefined();
}

const refusal = (pattern) => ({ code: 2, stdout: '', stderr: expect.stringMatching(pattern) });

function expectOneReview({ repo, file }) {
  expect(withEngine(repo, (engine) => engine.next('r1'))).toMatchObject({ step: 'done', verdict: 'BLOCK' });
  const events = withEngine(repo, ({ store }) => store.events.ofTypes(['job.done']));
  expect(events).toHaveLength(1);
  expect(isDamaged(file)).toBe(false);
}

test('16 processes that make the store and write to it at once lose nothing', async () => {
  const [processes, rounds] = [16, 25];
  const repo = makeRepo();
  const script = join(tempDir(), 'write.cjs');
  const contents = `
    import { readSync, writeSync } from 'node:fs';
    import { sqliteReady } from './store/sqlite.ts';
    import { Store } from './store/store.ts';
    sqliteReady();
    writeSync(1, 'ready');
    readSync(0, Buffer.alloc(1));
    for (let round = 0; round < ${rounds}; round++) {
      // Opened each time, as hooks do: the last to close tidies the journal away under the next to open.
      const store = Store.open(process.argv[2]);
      store.events.log('written', { by: process.pid, round });
      store.transaction(() => store.notes.set('count', (store.notes.get('count') ?? 0) + 1));
      store.close();
    }`;
  const stdin = { contents, resolveDir: join(ROOT, 'src') };
  const define = { __dirname: JSON.stringify(stdin.resolveDir) };
  buildSync({ stdin, define, bundle: true, platform: 'node', outfile: script });
  const env = cleanEnv();
  const writers = Array.from({ length: processes }, () =>
    spawn(process.execPath, [script, join(repo.dir, '.git')], { env }),
  );
  const ended = writers.map(async (writer) => await Promise.all([text(writer.stderr), once(writer, 'exit')]));
  await Promise.all(writers.map((writer, at) => Promise.race([once(writer.stdout, 'data'), ended[at]])));
  expect(existsSync(join(repo.dir, '.git/muster'))).toBe(false);
  for (const writer of writers) writer.stdin.end('.');
  expect(await Promise.all(ended)).toEqual(writers.map(() => ['', [0, null]]));

  const [events, count] = withEngine(repo, ({ store }) => [
    store.events.ofTypes(['written']),
    store.notes.get('count'),
  ]);
  const expected = writers.flatMap(({ pid }) => Array.from({ length: rounds }, (_, round) => `${pid} ${round}`));
  expect(events.map(({ data }) => `${data.by} ${data.round}`).sort()).toEqual(expected.sort());
  expect(count).toBe(processes * rounds);
});

test('without room to write, a report is refused until there is some, and is then recorded once', () => {
  const review = waiting();
  const before = review.bytes();
  expect(review.submit({ blocks: 0 })).toMatchObject(refusal(/disk is full.*Free some space/));
  expect(review.doctor({ blocks: 0 })).toMatchObject({
    status: 'fail',
    detail: expect.stringContaining('disk is full'),
  });
  expectHooksToCope(review.repo, /disk is full/, { blocks: 0 });
  expect(review.bytes()).toEqual(before);
  // Room for a few pages, so that it fails in the middle of its work.
  expect(review.submit({ blocks: 64 })).toMatchObject(refusal(/disk is full/));
  expect(review.submit().code).toBe(0);
  expectOneReview(review);
});

test.runIf(existsSync('/dev/full'))(
  "git's failure on a full disk is not one that a workflow would blame on the work",
  () => {
    const repo = Repository.open(makeRepo({ a: '1' }).dir);
    let failure;
    try {
      repo.git(['archive', '--output=/dev/full', 'HEAD']);
    } catch (error) {
      failure = error;
    }
    expect(failure.message).toMatch(/^The disk is full \(git archive failed.*Free some space/);
    expect(isMusterError(failure)).toBe(false);
  },
);

test('an ignore file that could not be written is not left empty', () => {
  const repo = makeRepo({ a: '1' });
  const script = join(tempDir(), 'ignore.cjs');
  const contents = "import { ensureIgnoredFolder } from './store/ignored-folder.ts'; ensureIgnoredFolder('.', 'jobs');";
  buildSync({ stdin: { contents, resolveDir: join(ROOT, 'src') }, bundle: true, platform: 'node', outfile: script });
  expect(runConfined(repo, relative(ROOT, script), [], { blocks: 0 }).stderr).toContain('EFBIG');
  expect(repo.git('status', '--porcelain')).toBe('');
});

test('a process takes back the lease that a full disk kept it from releasing', () => {
  const { repo } = waiting();
  withEngine(repo, ({ store }) => store.runs.update('r1', { lease: thisProcess() }));
  expect(withEngine(repo, (engine) => engine.next('r1')).step).toBe('spawn');
});

test.each([
  ['folder', '.git/muster', '-R'],
  ['file', '.git/muster/state.db', '--'],
])('a store whose %s is read-only is left as it is, and works once it is not', (_, path, flag) => {
  const review = waiting();
  const before = review.bytes();
  const limits = { plainUser: true };
  execFileSync('chmod', [flag, 'a-w', path], { cwd: review.repo.dir });
  try {
    expect(review.submit(limits)).toMatchObject(refusal(/cannot write.*permissions of \.git\/muster/));
    expect(review.doctor(limits)).toMatchObject({
      status: 'fail',
      detail: expect.stringContaining(`${path}. Make it`),
    });
    expectHooksToCope(review.repo, /cannot write/, limits);
  } finally {
    execFileSync('chmod', ['-R', 'u+rw', '.git/muster'], { cwd: review.repo.dir });
  }
  expect(review.bytes()).toEqual(before);
  expect(review.submit(limits).code).toBe(0);
  expectOneReview(review);
});

test('a store of a newer Muster is refused and not touched', () => {
  const review = waiting();
  openSqlite(review.file).exec('PRAGMA user_version = 999').close();
  const before = review.bytes();
  expect(review.submit()).toMatchObject(refusal(/newer Muster \(schema 999.*Update Muster/));
  expect(review.doctor()).toMatchObject({ status: 'fail', detail: expect.stringContaining('Update Muster') });
  expectHooksToCope(review.repo, /newer Muster/);
  expect(review.bytes()).toEqual(before);
  expect(review.aside()).toEqual([]);
});

test('a store with a bad header is set aside whole, and its successor never is', () => {
  const review = waiting();
  const damaged = review.bytes().fill('x', 0, 16);
  writeFileSync(review.file, damaged);
  expect(review.submit()).toMatchObject(refusal(/damaged, and is kept as .*`muster sync`/));
  expect(review.aside().map((file) => readFileSync(file))).toEqual([damaged]);

  expect(driveRun(review.repo, 'review --quick').step.step).toBe('done');
  // As a process would that met the same damage a moment later.
  expect(setAside(review.file).message).toContain('kept beside');
  expect(review.aside()).toHaveLength(1);
  expect(withEngine(review.repo, (engine) => engine.run('r1').status)).toBe('done');

  writeFileSync(review.file, damaged);
  expectHooksToCope(review.repo, /`muster sync`/);
  expect(review.aside()).toHaveLength(2);
});

test.each([
  ['a page', (bytes, page) => bytes.fill(0xff, page('jobs'), page('jobs') + 200)],
  ['a record', (bytes) => bytes.fill('#', bytes.indexOf('{"value":'), bytes.indexOf('{"value":') + 5)],
])('damage deep in %s sends the user to doctor, which sets the store aside', (_, damage) => {
  const review = waiting();
  const db = openSqlite(review.file);
  const roots = new Map(db.prepare('SELECT name, rootpage FROM sqlite_schema').raw().all());
  const size = db.pragma('page_size', { simple: true });
  db.close();
  writeFileSync(
    review.file,
    damage(review.bytes(), (table) => (roots.get(table) - 1) * size),
  );
  expect(review.submit()).toMatchObject(refusal(/Run `muster doctor`/));
  const damaged = review.bytes();
  expect(review.doctor()).toMatchObject({ status: 'fail', detail: expect.stringContaining('`muster sync`') });
  expect(review.aside().map((file) => readFileSync(file))).toEqual([damaged]);
  expect(startRun(review.repo, 'review --quick').step).toBe('spawn');
});
