// Drives a run through real CLI processes, and kills them at seeded random moments of their work.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { openSqlite } from '../../src/store/sqlite.ts';
import { ROOT } from './claude.ts';
import { endState } from './end-state.ts';
import { parseJson } from './parse-json.ts';
import { cleanEnv, tempDir } from './repo.ts';
import { jobFrom, replyText, writesOf } from './script.ts';

const NODE_ARGS = ['--require', join(ROOT, 'tests/support/announce-work.cjs'), join(ROOT, 'bin/muster')];

/** With `kill`, SIGKILL comes `after` that many milliseconds of work, if the process lasts so long. */
async function call(cwd, args, { env, input = '', kill }) {
  const options = { cwd, env, detached: true, stdio: ['pipe', 'pipe', 'pipe', 'pipe'] };
  const child = spawn(process.execPath, [...NODE_ARGS, ...args, '--json'], options);
  child.stdin.on('error', () => undefined).end(input);
  let began;
  let timer;
  child.stdio[3].once('data', () => {
    began = performance.now();
    if (kill && child.exitCode === null)
      timer = setTimeout(() => process.kill(kill.group ? -child.pid : child.pid, 'SIGKILL'), kill.after);
  });
  child.on('exit', () => clearTimeout(timer));
  const [stdout, stderr, [code, signal]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'exit'),
  ]);
  return { code, stderr, killed: signal === 'SIGKILL', json: parseJson(stdout), worked: performance.now() - began };
}

/**
 * A killer for runs like the unbroken one that made `calls`. The wait for a kill is exponential, so that every moment
 * of work is as likely as any other. The quick verbs would then seldom be hit, so each gets one more chance in a run.
 * Each kill in a row doubles the wait, or one long step would take nearly all of them.
 */
export function randomKiller(random, calls, { perRun, most }) {
  const timeIn = (some) => some.reduce((sum, { worked }) => sum + worked, 0);
  const tried = new Set(['exec']);
  let [hits, inARow] = [0, 0];
  return (verb, kills) => {
    [hits, inARow] = [kills.length, kills.length > hits ? inARow + 1 : 0];
    if (kills.length >= most) return undefined;
    const alike = calls.filter((each) => each.verb === verb);
    const isAimed = !tried.has(verb) && alike.length > 0 && random.next() < 0.5;
    if (isAimed) tried.add(verb);
    const after = isAimed
      ? (random.next() * timeIn(alike)) / alike.length
      : (-Math.log(random.next()) * timeIn(calls) * 2 ** inARow) / perRun;
    return { after, group: random.next() < 0.6 };
  };
}

/** Reads a copy, so that recovering the store itself is left to the next Muster process. */
function inspect(repo, scratch, read) {
  const [file, copy] = [join(repo.dir, '.git/muster/state.db'), join(scratch, 'copy.db')];
  for (const suffix of ['', '-wal', '-journal']) {
    rmSync(copy + suffix, { force: true });
    if (existsSync(file + suffix)) copyFileSync(file + suffix, copy + suffix);
  }
  const db = openSqlite(copy);
  try {
    return read(db);
  } finally {
    db.close();
  }
}

function act(agent, spawned) {
  const job = { ...spawned, ...jobFrom(spawned.id, spawned.brief), turn: 0, heard: '' };
  const answer = agent(job);
  for (const [path, content] of writesOf(job, answer)) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }
  return replyText(job, answer);
}

/**
 * Takes a scenario's run to its end, and gives how it ended, the kills that hit and how long each process worked.
 * `killer(verb, kills)` may give the next process its `kill`. After a kill the driver goes on with `next`, or with
 * the same `start` again.
 */
export async function driveProcesses(scenario, killer = (_verb, _kills) => undefined) {
  const { repo, agent, command } = scenario();
  const scratch = tempDir();
  const env = cleanEnv({ TMPDIR: scratch });
  const kills = [];
  const acknowledged = new Map();
  const query = (sql, ...values) =>
    inspect(repo, scratch, (db) =>
      db.pragma('user_version', { simple: true }) > 0 ? db.prepare(sql).all(...values) : [],
    );
  const reportOf = (job) => query('SELECT report FROM jobs WHERE id = ?', job)[0].report;
  const earlierRuns = query('SELECT id FROM runs').length;
  const calls = [];

  /** Undefined after a kill. */
  async function muster(args, input?) {
    const kill = killer(args[0], kills);
    const result = await call(repo.dir, args, { env, input, kill });
    calls.push({ verb: args[0], worked: result.worked });
    if (!result.killed) {
      assert.equal(result.code, 0, `muster ${args.join(' ')}, after ${JSON.stringify(kills)}: ${result.stderr}`);
      return result.json;
    }
    kills.push({ verb: args[0], ...kill });
    assert.equal(
      inspect(repo, scratch, (db) => db.pragma('integrity_check', { simple: true })),
      'ok',
    );
    return undefined;
  }

  function resume() {
    const run = query('SELECT id, status FROM runs ORDER BY rowid')[earlierRuns];
    const again = !run || (run.status === 'running' && kills.length % 3 === 0);
    return muster(again ? ['start', ...command] : ['next', run.id]);
  }

  async function follow(step) {
    if (step.step === 'exec') return muster(['exec', step.run]);
    if (step.step === 'ask') return muster(['answer', step.run, step.options[0]]);
    assert.equal(step.step, 'spawn', `Nothing is at work, and yet: ${JSON.stringify(step)}`);
    // The agents of a step work side by side, and one whose `submit` was killed sends its report again.
    for (const [id, reply] of step.jobs.map((job) => [job.id, act(agent, job)])) {
      assert.ok(!acknowledged.has(id), `${id} was handed out after its report was acknowledged.`);
      while (!(await muster(['submit', id], reply)));
      acknowledged.set(id, reportOf(id));
    }
    return muster(['next', step.run]);
  }

  let step = await muster(['start', ...command]);
  while (step?.step !== 'done') step = await (step ? follow(step) : resume());

  const recorded = query("SELECT data ->> 'job' AS job FROM events WHERE type = 'job.done' AND run = ?", step.run);
  assert.deepEqual(recorded.map(({ job }) => job).sort(), [...acknowledged.keys()].sort());
  for (const [id, report] of acknowledged) assert.equal(reportOf(id), report);
  return { step, kills, calls, state: endState(repo, step, query) };
}
