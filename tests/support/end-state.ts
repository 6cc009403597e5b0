import { readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((path) => statSync(join(folder, path)).isFile())
    .sort();

/** All that a finished run leaves, without what differs between two unbroken runs: folders, times and commit ids. */
export function endState(repo, step, query) {
  const git = (...args) => repo.git(...args).split('\n');
  const plain = (value) =>
    JSON.parse(
      JSON.stringify(value)
        .replaceAll(repo.dir, '')
        .replace(/\d{4}-\d\d-\d\d_\d{4}(-\d+)?/g, 'TIME')
        .replace(/\b[0-9a-f]{7,40}\b/g, 'ID'),
    );
  const branches = git('for-each-ref', '--format=%(refname)', 'refs/heads');
  const findings = query('SELECT data FROM findings ORDER BY id').map(({ data }) => JSON.parse(data));
  return {
    outcome: plain(step),
    runs: query('SELECT id, workflow, status FROM runs ORDER BY id'),
    jobs: query('SELECT id, state, attempt, returns FROM jobs ORDER BY id'),
    reviews: query('SELECT run, branch FROM reviews ORDER BY id'),
    findings: findings.map(({ id, path, line, title, status, severity }) => [id, path, line, title, status, severity]),
    // Neither a draft that a kill left, nor the run's copy, which follows the store and which `muster sync` renews.
    reports: plain(filesIn(dirname(step.report)).filter((name) => !/\.(tmp|run\.json)$/.test(name))),
    commits: branches.map((branch) => [branch, git('log', '--format=%T %an %B', branch)]),
    head: git('symbolic-ref', 'HEAD'),
    index: git('ls-files', '--stage'),
    status: git('status', '--porcelain', '--untracked-files=all'),
    files: git('ls-files', '--cached', '--others', '--exclude-standard').map((path) => [path, repo.read(path)]),
    worktrees: plain(git('worktree', 'list', '--porcelain')),
    leftInGit: filesIn(join(repo.dir, '.git')).filter((path) => /\.lock$|^worktrees\//.test(path)),
    leftInWorktrees: filesIn(join(repo.dir, '.muster')).filter((path) => /^worktrees\/(?!\.gitignore$)/.test(path)),
  };
}
