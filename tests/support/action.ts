// Runs action.yml as a runner would. Its scripts really run; folders stand in for GitHub's cache and artifacts.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import picomatch from 'picomatch';
import { parse } from 'yaml';
import { ROOT } from './claude.ts';
import { tempDir } from './repo.ts';

export const ACTION = parse(readFileSync(join(ROOT, 'action.yml'), 'utf8'));

/** Knows the paths, comparisons with a string and `||` that action.yml uses, and refuses anything else. */
function evaluate(expression, context) {
  const terms = expression.split('||').map((term) => {
    const [, path, operator, literal] = /^\s*([\w.-]+)\s*(?:([=!]=)\s*'(\w*)'\s*)?$/.exec(term);
    const value = String(path.split('.').reduce((parent, key) => parent?.[key], context) ?? '');
    return operator ? (value === literal) === (operator === '==') : value;
  });
  return terms.find(Boolean) ?? terms.at(-1);
}

function expand(values, context) {
  const fill = (value) => String(value ?? '').replace(/\$\{\{(.*?)\}\}/g, (_, inner) => evaluate(inner, context));
  return Object.fromEntries(Object.entries(values ?? {}).map(([name, value]) => [name, fill(value)]));
}

/** One repository's Actions. `workflowRun()` gives the function that runs each job of one workflow run. */
export function actionsOf(github, env, pull) {
  const home = tempDir();
  const server = `https://${github.env.GH_HOST}`;
  writeFileSync(
    join(home, '.gitconfig'),
    `[url "${github.bare.dir}"]\n\tinsteadOf = ${server}/${github.repository}.git\n`,
  );
  const caches = [];
  let runs = 0;

  return function workflowRun() {
    const artifacts = tempDir();
    const run_id = ++runs;
    const copy = (from, to) => cpSync(from, to, { recursive: true });
    const USES = {
      'actions/setup-node': () => undefined,
      'actions/cache/save': ({ key, path }) => {
        caches.push({ key, folder: tempDir() });
        copy(path, caches.at(-1).folder);
      },
      'actions/cache/restore': ({ path, 'restore-keys': prefix }) => {
        const hit = caches.findLast(({ key }) => key.startsWith(prefix));
        if (hit) copy(hit.folder, path);
      },
      'actions/upload-artifact': ({ name, path }) => copy(path, join(artifacts, name)),
      'actions/download-artifact': ({ pattern, path }) => {
        for (const name of readdirSync(artifacts).filter((each) => picomatch.isMatch(each, pattern)))
          copy(join(artifacts, name), path);
      },
    };

    return async function job(given = {}, workspace = tempDir()) {
      const temp = tempDir();
      const summary = join(temp, 'summary');
      const event = { pull_request: pull };
      const context = { github: { token: 'dummy-token', event, run_id, run_attempt: 1 }, runner: { temp }, steps: {} };
      const defaults = Object.entries(ACTION.inputs).map(([name, input]) => [name, input.default]);
      context.inputs = { ...expand(Object.fromEntries(defaults), context), ...given };
      let [log, code] = ['', 0];
      for (const [at, step] of ACTION.runs.steps.entries()) {
        if (code !== 0 || (step.if && !evaluate(step.if, context))) continue;
        if (step.uses) {
          USES[step.uses.split('@')[0]](expand(step.with, context));
          continue;
        }
        const outputs = join(temp, `output-${at}`);
        writeFileSync(outputs, '');
        const child = spawn('bash', ['--noprofile', '--norc', '-eo', 'pipefail', '-c', expand(step, context).run], {
          cwd: workspace,
          stdio: ['ignore', 'pipe', 'pipe'],
          env: {
            ...env,
            GIT_CONFIG_GLOBAL: join(home, '.gitconfig'),
            GH_CONFIG_DIR: github.env.GH_CONFIG_DIR,
            GITHUB_ACTION_PATH: ROOT,
            GITHUB_SERVER_URL: server,
            GITHUB_REPOSITORY: github.repository,
            GITHUB_OUTPUT: outputs,
            GITHUB_STEP_SUMMARY: summary,
            RUNNER_TEMP: temp,
            ...expand(step.env, context),
          },
        });
        const [stdout, stderr, [status]] = await Promise.all([
          text(child.stdout),
          text(child.stderr),
          once(child, 'close'),
        ]);
        [log, code] = [log + stdout + stderr, status];
        const lines = readFileSync(outputs, 'utf8').matchAll(/^(\w+)=(.*)$/gm);
        context.steps[step.id] = { outputs: Object.fromEntries([...lines].map(([, name, value]) => [name, value])) };
      }
      const values = Object.entries(ACTION.outputs).map(([name, output]) => [name, output.value]);
      const outputs = expand(Object.fromEntries(values), context);
      const read = (file) => (existsSync(file) ? readFileSync(file, 'utf8') : '');
      const review = outputs.json && JSON.parse(read(outputs.json));
      return { code, log, outputs, review, summary: read(summary), sarif: read(outputs.sarif) };
    };
  };
}
