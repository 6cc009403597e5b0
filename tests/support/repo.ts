import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/** Git would otherwise start its maintenance after each commit. */
const CONFIG = '[user]\n\tname = Test\n\temail = test@example.com\n[maintenance]\n\tauto = false\n';

const made = [];
process.on('exit', removeTempDirs);

export function removeTempDirs() {
  for (const dir of made.splice(0)) rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
}

export function tempDir() {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'muster-')));
  made.push(dir);
  return dir;
}

/** An environment built from nothing, so that no account or setting of this machine reaches a test. */
export function cleanEnv(extra = {}) {
  return { PATH: process.env.PATH, HOME: tempDir(), GIT_CONFIG_NOSYSTEM: '1', ...extra };
}

function git(cwd, env, args) {
  const { error, status, stdout, stderr } = spawnSync('git', args, { cwd, env, maxBuffer: Number.POSITIVE_INFINITY });
  if (error) throw error;
  if (status !== 0) throw new Error(`Command failed: git ${args.join(' ')}\n${stderr}`);
  return stdout.toString().trimEnd();
}

/** Helpers for an existing repository or worktree. In `files`, null deletes. */
export function repoAt(dir) {
  const env = cleanEnv();
  const repo = {
    dir,
    git: (...args) => git(dir, env, args),
    read: (path) => readFileSync(join(dir, path), 'utf8'),
    write(files) {
      for (const [path, content] of Object.entries(files)) {
        const file = join(dir, path);
        mkdirSync(dirname(file), { recursive: true });
        if (content === null) rmSync(file);
        else writeFileSync(file, content);
      }
      return repo;
    },
    commit(files = {}, message = 'Change') {
      repo.write(files).git('add', '-A');
      repo.git('commit', '-q', '--allow-empty', '-m', message);
      return repo;
    },
    branch(name) {
      repo.git('checkout', '-q', '-b', name);
      return repo;
    },
  };
  return repo;
}

/** A real repository on `main`. Without files it has no commit. */
export function makeRepo(files?) {
  const repo = repoAt(tempDir());
  repo.git('init', '-q', '-b', 'main', '--template=');
  for (const folder of ['hooks', 'info']) mkdirSync(join(repo.dir, '.git', folder));
  writeFileSync(join(repo.dir, '.git', 'info', 'exclude'), '');
  appendFileSync(join(repo.dir, '.git', 'config'), CONFIG);
  return files ? repo.commit(files, 'Start') : repo;
}
