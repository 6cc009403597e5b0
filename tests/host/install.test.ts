import { execFile, execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, lstatSync, readdirSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { cachedBinding, compiledBinding, NEEDS_COMPILING, sqlitePackage } from '../../src/store/sqlite.ts';
import { clientEnv, ROOT, runClaude, startModel, textOf } from '../support/claude.ts';
import { muster } from '../support/cli.ts';
import { NODES } from '../support/nodes.ts';
import { parseJson } from '../support/parse-json.ts';
import { makeRepo, repoAt, tempDir } from '../support/repo.ts';
import { scriptedModel } from '../support/script.ts';

vi.setConfig({ testTimeout: 300_000, hookTimeout: 300_000 });

const VERSIONS = Object.keys(NODES);
let source;
let registry;

beforeAll(() => {
  source = commitWorkingTree();
  registry = registrySettings();
});

/** A repository with the project as it is now, so that uncommitted work is tested too. */
function commitWorkingTree() {
  const repo = makeRepo();
  const list = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  for (const path of execFileSync('git', list, { cwd: ROOT, encoding: 'utf8' }).split('\0')) {
    if (path && lstatSync(join(ROOT, path), { throwIfNoEntry: false })) {
      cpSync(join(ROOT, path), join(repo.dir, path), { verbatimSymlinks: true });
    }
  }
  return repo.commit().dir;
}

/** How npm reaches its registry on this machine: all that an install inherits. */
function registrySettings() {
  const config = (key) => execFileSync('npm', ['config', 'get', key], { cwd: ROOT, encoding: 'utf8' }).trim();
  const network = /^((https?|no)_proxy|npm_config_registry)$/i;
  return Object.fromEntries([
    ...Object.entries(process.env).filter(([name]) => network.test(name)),
    ...['userconfig', 'globalconfig', 'cache'].map((key) => [`npm_config_${key}`, config(key)]),
    ['NODE_EXTRA_CA_CERTS', process.env.REGISTRY_CA_CERTS],
    ['npm_config_prefer_offline', 'true'],
    ['npm_config_audit', 'false'],
  ]);
}

/** A user who has compiled SQLite before, since that takes minutes. */
function userEnv(version) {
  const env = clientEnv(NODES[version]);
  if (NEEDS_COMPILING) {
    const folder = sqlitePackage();
    cpSync(compiledBinding(folder), join(env.HOME, '.cache', 'muster', basename(cachedBinding(folder))));
  }
  return env;
}

function succeed(cwd, env, program, ...args) {
  const { status, stdout, stderr } = spawnSync(program, args, { cwd, env, encoding: 'utf8', timeout: 280_000 });
  expect(status, `${program} ${args.join(' ')}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

function changedRepo() {
  return makeRepo({ 'sum.js': 'export const sum = (a, b) => a + b;\n' })
    .branch('three-terms')
    .commit({ 'sum.js': 'export const sum = (a, b, c = 0) => a + b + c;\n' });
}

const cleanReport = (job) => JSON.stringify({ job: job.id, examined: job.files, findings: [] });

function expectReview(bin, version) {
  const { dir } = changedRepo();
  const options = { bin, node: NODES[version], env: userEnv(version) };
  const start = muster(dir, ['start', 'review', '--quick', '--json'], options);
  expect(start).toMatchObject({ code: 0, stderr: '', json: { step: 'spawn' } });
  for (const job of start.json.jobs) {
    expect(muster(dir, ['submit', job.id], { ...options, input: cleanReport(job) })).toMatchObject({ code: 0 });
  }
  expect(muster(dir, ['next', '--json'], options).json).toMatchObject({ step: 'done', verdict: 'APPROVED' });
}

/** Starts the jobs of each step that it is handed. As a subagent, it reads its brief and finds nothing. */
function approvingModel() {
  const jobs = [];
  return ({ agentId, messages }) => {
    const turn = messages.findLastIndex((message) => message.role === 'assistant');
    if (agentId) {
      const job = jobs.find(({ prompt }) => messages.some((message) => textOf(message).includes(prompt)));
      return turn < 0 ? [{ tool: 'Read', input: { file_path: job.brief } }] : [cleanReport(job)];
    }
    const news = messages.slice(turn + 1).map(textOf);
    const steps = news.join('\n').match(/\{"step":.*\}/g) ?? [];
    const step = steps.map(parseJson).findLast(Boolean);
    if (step?.step !== 'spawn') return [step?.verdict ?? 'No verdict'];
    jobs.push(...step.jobs);
    return step.jobs.map(({ id, agent, prompt, model }) => ({
      tool: 'Agent',
      input: { description: id, subagent_type: agent, prompt, model, run_in_background: false },
    }));
  };
}

test.each(['plugin.json', 'marketplace.json'])('the client finds no fault in %s', (manifest) => {
  succeed(source, clientEnv(), 'claude', 'plugin', 'validate', '--strict', join('.claude-plugin', manifest));
});

test("the README's install, from a clone", async () => {
  const clone = join(tempDir(), 'muster');
  const env = userEnv('current');
  succeed(ROOT, env, 'git', 'clone', '-q', source, clone);
  const [, commands] = /```sh\n([^`]+)\n```/.exec(repoAt(clone).read('README.md'));
  for (const command of commands.split('\n')) succeed(clone, { ...env, ...registry }, ...command.split(' '));
  const cwd = changedRepo().dir;
  const { result } = await runClaude({
    cwd,
    prompt: '/muster:review --quick',
    model: approvingModel(),
    env,
    pluginDir: null,
  });
  expect(result.result).toBe('APPROVED');
});

describe.each(VERSIONS)('claude plugin install from a git URL, on Node %s', (version) => {
  let env;
  let plugin;

  beforeAll(() => {
    env = userEnv(version);
    const market = repoAt(tempDir()).write({
      '.claude-plugin/marketplace.json': JSON.stringify({
        name: 'muster',
        owner: { name: 'Test' },
        plugins: [{ name: 'muster', source: { source: 'url', url: pathToFileURL(source).href } }],
      }),
    }).dir;
    const claude = (...args) => succeed(market, { ...env, ...registry }, 'claude', 'plugin', ...args);
    claude('marketplace', 'add', market);
    claude('install', 'muster@muster');
    plugin = JSON.parse(claude('list', '--json'))[0].installPath;
  });

  // First, so that it is a hook that has to build the bundles.
  test('/muster:review', async () => {
    const { dir } = changedRepo();
    const run = await runClaude({
      cwd: dir,
      prompt: '/muster:review --quick',
      model: approvingModel(),
      env,
      pluginDir: null,
    });
    expect(run.result, run.stderr).toMatchObject({ result: 'APPROVED', permission_denials: [] });
    expect(muster(dir, ['show', '--json']).json).toMatchObject({ verdict: 'APPROVED' });
  });

  test('a review through the CLI', () => expectReview(join(plugin, 'bin', 'muster'), version));
});

describe('npm install', () => {
  function install(version, spec, settings) {
    const { dir } = repoAt(tempDir()).write({ 'package.json': '{}' });
    succeed(dir, { ...userEnv(version), ...registry, ...settings }, 'npm', 'install', spec);
    return { bin: join(dir, 'node_modules', '.bin', 'muster'), folder: join(dir, 'node_modules', 'muster') };
  }

  // With scripts, npm would compile SQLite for each install.
  const NO_SCRIPTS = { npm_config_ignore_scripts: 'true' };
  const NO_TOOLCHAIN = { npm_config_build_from_source: 'true', NODE_GYP_FORCE_PYTHON: '/no/python' };

  test('from a packed tarball, on each Node', () => {
    const clone = tempDir();
    cpSync(source, clone, { recursive: true, verbatimSymlinks: true });
    symlinkSync(join(ROOT, 'node_modules'), join(clone, 'node_modules'));
    const packed = tempDir();
    succeed(clone, { ...clientEnv(), ...registry }, 'npm', 'pack', '--pack-destination', packed);

    const { bin, folder } = install('current', join(packed, readdirSync(packed)[0]), NO_SCRIPTS);
    expect(existsSync(join(folder, 'dist', 'cli.js'))).toBe(true);
    for (const part of ['.claude-plugin', 'agents', 'commands', 'hooks', 'skills']) {
      const list = (root) => readdirSync(join(root, part), { recursive: true }).sort();
      expect(list(folder)).toEqual(list(source));
    }
    for (const version of VERSIONS) expectReview(bin, version);
  });

  test('from a git URL, without install scripts', { tags: ['slow'] }, () => {
    expectReview(install('current', `git+${pathToFileURL(source)}`, NO_SCRIPTS).bin, 'current');
  });

  test('from a git URL, on Node 22 with no means to compile', { tags: ['slow'] }, () => {
    const { bin, folder } = install('22', `git+${pathToFileURL(source)}`, NO_TOOLCHAIN);
    expect(existsSync(join(folder, 'dist', 'cli.js'))).toBe(true);
    expectReview(bin, '22');
  });
});

test("the README's other commands, on a fresh clone", { tags: ['slow'] }, async () => {
  const parent = tempDir();
  const clone = join(parent, 'muster');
  const server = await startModel(scriptedModel());
  onTestFinished(() => server.close());
  const { ANTHROPIC_BASE_URL, ANTHROPIC_API_KEY } = server.env;
  const env = { ...userEnv('current'), ...registry, ANTHROPIC_BASE_URL, ANTHROPIC_API_KEY };
  succeed(ROOT, env, 'git', 'clone', '-q', source, clone);
  cpSync(changedRepo().dir, join(parent, 'your-repo'), { recursive: true });
  const [, ...blocks] = repoAt(clone)
    .read('README.md')
    .matchAll(/```sh\n([^`]+)\n```/g);
  // `npm test` is what is running now.
  const commands = blocks.flatMap(([, block]) => block.split('\n')).filter((line) => !line.startsWith('npm test'));
  const printed = [];
  for (const command of commands)
    printed.push((await promisify(execFile)('sh', ['-c', command], { cwd: clone, env })).stdout);
  expect(printed).toEqual([expect.stringContaining('APPROVED'), expect.stringContaining('BLOCK')]);
});
