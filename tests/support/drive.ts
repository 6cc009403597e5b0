import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { ROOT } from './claude.ts';
import { muster } from './cli.ts';
import { parseJson } from './parse-json.ts';
import { jobFrom, replyText } from './script.ts';

/** Runs a verb with --json, and fails loudly if it does. */
export function musterJson(repo, ...args) {
  const dashes = args.includes('--') ? args.indexOf('--') : args.length;
  const { code, json, stderr } = muster(repo.dir, args.toSpliced(dashes, 0, '--json'));
  if (code === 2 || json === undefined) throw new Error(`muster ${args.join(' ')} exited ${code}: ${stderr}`);
  return json;
}

/**
 * Drives a run through `start`, `next` and `submit`, as any outside program can. `agent` is as in script.ts, and hears
 * the faults of its last reply. Gives the last step, the jobs in the order that they were answered, and `show`.
 */
export function driveRun(repo, args, agent = () => undefined) {
  const jobs = [];
  const faults = new Map();
  let step = musterJson(repo, 'start', ...args);
  while (step.step === 'spawn') {
    for (const spawned of step.jobs) {
      const turn = jobs.filter(({ id }) => id === spawned.id).length;
      const job = { ...spawned, ...jobFrom(spawned.id, spawned.brief), turn, heard: faults.get(spawned.id) ?? '' };
      jobs.push(job);
      const { code, stderr } = muster(repo.dir, ['submit', job.id], { input: replyText(job, agent(job)) });
      if (code === 2) throw new Error(stderr);
      faults.set(job.id, stderr);
    }
    step = musterJson(repo, 'next', step.run);
  }
  return { step, jobs, shown: step.run ? musterJson(repo, 'show', step.run) : undefined };
}

/** The CLI without blocking this process, which may be serving its model. */
export function startMuster(cwd, args, env) {
  const child = spawn(process.execPath, [join(ROOT, 'bin', 'muster'), ...args], {
    cwd,
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const ended = Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return {
    child,
    result: ended.then(([stdout, stderr, [code]]) => ({ code, stdout, stderr, json: parseJson(stdout) })),
  };
}
