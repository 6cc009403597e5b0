import { accessSync, constants, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { MusterError } from '../errors.ts';
import { shellWord } from '../process/shell-word.ts';
import { headLocks, indexLocks, recoverFromKills, runLocking } from './locks.ts';
import type { Repository } from './repository.ts';
import { type GitResult, reasonOf } from './run-git.ts';
import { indexTree, withIndexCopy, workingTree } from './snapshot.ts';

const ACTION = 'commit (muster)';

export interface PlannedCommit {
  parent: string;
  /** The working files, as `workingTree` gave them when the commit was planned. */
  tree: string;
  message: string;
}

/** Commits all the work in the user's name, with their hooks. A repeat finds the commit and makes no other. */
export function commitWork(repo: Repository, { parent, tree, message }: PlannedCommit): string {
  const locks = [...indexLocks(repo), ...headLocks(repo)];
  recoverFromKills(repo, locks);
  const head = repo.git(['rev-parse', 'HEAD']);
  if (head !== parent && isPlanned(repo, parent, tree)) return head;
  if (head !== parent || workingTree(repo) !== tree) {
    throw new MusterError('The work changed after the commit was planned, so nothing was committed: try again.');
  }
  const staged = indexTree(repo);
  repo.git(['reset', '--quiet', tree, '--', '.'], { locks });
  const result = runLocking(repo, locks, ['commit', '--quiet', '--file=-'], {
    input: message,
    env: { GIT_REFLOG_ACTION: ACTION },
  });
  if (result.status === 0) return repo.git(['rev-parse', 'HEAD']);
  repo.git(['reset', '--quiet', staged, '--', '.'], { locks });
  throw new MusterError(`git refused the commit (${reasonOf(result)}): mend that or commit yourself, then try again.`);
}

/** A hook may have reformatted the files or reworded the message, and then only the reflog knows the commit. */
function isPlanned(repo: Repository, parent: string, tree: string): boolean {
  if (repo.commitOf('HEAD^') !== parent) return false;
  const lastAction = repo.tryGit(['reflog', 'show', '-1', '--no-show-signature', '--format=%gs', 'HEAD', '--']) ?? '';
  return lastAction.startsWith(ACTION) || repo.treeOf('HEAD') === tree;
}

interface TreeCommit {
  head: string;
  tree: string;
  message: string;
  /** What the reflog calls the commit. */
  action: string;
  /** The files that a pre-commit hook may stage again, as a formatter does. Whatever else it stages is left out. */
  restageable: readonly string[];
}

/** Runs `git commit` for `tree` on an index of its own, so that the user's is never half changed. */
export function commitTree(repo: Repository, commit: TreeCommit): GitResult {
  // Not in the temporary folder, which may forbid running programs: git would then skip the hooks.
  const hooks = mkdtempSync(join(repo.gitDir, 'muster-hooks-'));
  try {
    writeHooks(repo, hooks, commit);
    return withIndexCopy(repo, (git, index) => {
      git(['read-tree', '--reset', commit.tree]);
      const settings = [`core.hooksPath=${hooks}`, 'core.logAllRefUpdates=true', 'i18n.commitEncoding=UTF-8'];
      const args = [
        ...settings.flatMap((each) => ['-c', each]),
        'commit',
        '--quiet',
        '--cleanup=whitespace',
        '--file=-',
      ];
      return runLocking(repo, headLocks(repo), args, {
        input: commit.message,
        env: { GIT_INDEX_FILE: index, GIT_REFLOG_ACTION: commit.action },
      });
    });
  } finally {
    rmSync(hooks, { recursive: true, force: true });
  }
}

/** Hooks that call the user's own by their real paths. Only a hook can act between pre-commit and the commit. */
function writeHooks(repo: Repository, folder: string, { head, tree, restageable }: TreeCommit): void {
  const theirs = resolve(repo.root, repo.git(['rev-parse', '--git-path', 'hooks']));
  const names = statSync(theirs, { throwIfNoEntry: false })?.isDirectory() ? hookNames(theirs) : [];
  const settings = process.env.GIT_CONFIG_PARAMETERS;
  const write = (name: string, ...lines: string[]): void => {
    const script = [
      '#!/bin/sh',
      settings ? `GIT_CONFIG_PARAMETERS=${shellWord(settings)}` : 'unset GIT_CONFIG_PARAMETERS',
      // A hook's stash must not pass for the commit in the reflog. An amendment after the commit should.
      ...(name === 'post-commit' ? [] : ['unset GIT_REFLOG_ACTION']),
      ...lines,
    ];
    writeFileSync(join(folder, name), `${script.join('\n')}\n`, { mode: 0o755 });
  };
  for (const name of names) write(name, `exec ${shellWord(join(theirs, name))} "$@"`);

  const list = join(folder, 'restageable');
  writeFileSync(list, restageable.map((path) => `:(top,literal)${path}\0`).join(''));
  const restage = `git reset --quiet --pathspec-from-file=${shellWord(list)} --pathspec-file-nul "$staged"`;
  write(
    'pre-commit',
    'set -e',
    ...(names.includes('pre-commit') ? [shellWord(join(theirs, 'pre-commit'))] : []),
    `[ "$(git rev-parse HEAD)" = ${head} ] || { echo 'HEAD moved while the commit was being made.' >&2; exit 1; }`,
    'staged=$(git write-tree)',
    `[ "$staged" != ${tree} ] || exit 0`,
    `git read-tree --reset ${tree}`,
    ...(restageable.length > 0 ? [restage] : []),
  );
}

function hookNames(folder: string): string[] {
  return readdirSync(folder).filter((name) => {
    try {
      accessSync(join(folder, name), constants.X_OK);
      return !name.includes('.');
    } catch {
      return false;
    }
  });
}
