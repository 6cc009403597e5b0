import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { parseSlashCommand } from '../../src/cli/flags.ts';
import { Engine } from '../../src/engine/engine.ts';
import { Repository } from '../../src/git/repository.ts';
import { Store } from '../../src/store/store.ts';
import { WORKFLOWS } from '../../src/workflows/catalog.ts';
import { ROOT } from './claude.ts';
import { muster } from './cli.ts';
import { parseJson } from './parse-json.ts';
import { jobFrom, replyText, writesOf } from './script.ts';

/** Runs a verb with --json, and fails loudly if it does. */
export function musterJson(repo, ...args) {
  const dashes = args.includes('--') ? args.indexOf('--') : args.length;
  const { code, json, stderr } = muster(repo.dir, args.toSpliced(dashes, 0, '--json'));
  if (code === 2 || json === undefined) throw new Error(`muster ${args.join(' ')} exited ${code}: ${stderr}`);
  return json;
}

/** Opens the repository and its store afresh, as each process of a real driver does. */
export function withEngine(repo, work, workflows = WORKFLOWS) {
  const repository = Repository.open(repo.dir);
  const store = Store.open(repository.commonDir);
  try {
    return work(new Engine({ repo: repository, store }, workflows));
  } finally {
    store.close();
  }
}

/** Starts a run in this process. `command` is as typed after "/muster:". */
export function startRun(repo, command, warn = () => undefined) {
  const [name, ...words] = command.split(' ');
  const workflow = WORKFLOWS.find((candidate) => candidate.name === name);
  const request = parseSlashCommand(workflow, words.join(' '), repo.dir);
  return withEngine(repo, (engine) => engine.start(workflow, request, { home: repo.dir, session: null, warn }));
}

/** No hook stands in the way here, so these are the writes of an agent that nothing stopped. */
function writeFiles(writes) {
  for (const [path, content] of writes) {
    mkdirSync(dirname(path), { recursive: true });
    if (content === null) rmSync(path, { force: true });
    else writeFileSync(path, content);
  }
}

/**
 * Drives a run in this process until it needs more than agents. `agent` is as in script.ts, and hears the faults of
 * its last reply. Gives the last step, the jobs in the order that they were answered, and the last review's result.
 */
export function driveRun(repo, command, agent = () => undefined) {
  const jobs = [];
  const warnings = [];
  const faults = new Map();
  let step = typeof command === 'string' ? startRun(repo, command, (warning) => warnings.push(warning)) : command;
  while (step.step === 'spawn') {
    for (const spawned of step.jobs) {
      const turn = jobs.filter(({ id }) => id === spawned.id).length;
      const job = { ...spawned, ...jobFrom(spawned.id, spawned.brief), turn, heard: faults.get(spawned.id) ?? '' };
      jobs.push(job);
      const answer = agent(job);
      writeFiles(writesOf(job, answer));
      const reply = replyText(job, answer);
      faults.set(job.id, withEngine(repo, (engine) => engine.submit(job.id, reply)).faults?.join('\n'));
    }
    step = withEngine(repo, (engine) => engine.next(step.run));
  }
  const reviews = step.run ? withEngine(repo, ({ store }) => store.reviews.ofRun(step.run)) : [];
  return { step, jobs, warnings, reviews, result: reviews.at(-1)?.result };
}

/** Like `driveRun`, through exec steps too, and through questions for as long as `answer(step)` gives an option. */
export async function driveToEnd(repo, command, agent = () => undefined, answer = () => undefined) {
  const seen = { jobs: [], warnings: [], commands: [], questions: [] };
  for (let next = command; ; ) {
    const { jobs, warnings, ...last } = driveRun(repo, next, agent);
    const { step } = last;
    seen.jobs.push(...jobs);
    seen.warnings.push(...warnings);
    if (step.step === 'ask') seen.questions.push(step.question);
    const option = step.step === 'ask' ? answer(step) : undefined;
    if (step.step !== 'exec' && option === undefined) return { ...last, ...seen };
    const repository = Repository.open(repo.dir);
    const store = Store.open(repository.commonDir);
    try {
      const engine = new Engine({ repo: repository, store }, WORKFLOWS);
      if (option === undefined) {
        seen.commands.push(step.what);
        await engine.execute(step.run);
      } else engine.answer(step.run, option);
      next = engine.next(step.run);
    } finally {
      store.close();
    }
  }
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
