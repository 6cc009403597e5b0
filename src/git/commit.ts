import { MusterError } from '../errors.ts';
import type { Repository } from './repository.ts';
import { reasonOf, runGit } from './run-git.ts';
import { indexTree, workingTree } from './snapshot.ts';

const ACTION = 'commit (muster)';

export interface PlannedCommit {
  parent: string;
  /** The working files, as `workingTree` gave them when the commit was planned. */
  tree: string;
  message: string;
}

/** Commits all the work in the user's name, with their hooks. A repeat finds the commit and makes no other. */
export function commitWork(repo: Repository, { parent, tree, message }: PlannedCommit): string {
  const head = repo.git(['rev-parse', 'HEAD']);
  if (head !== parent && isPlanned(repo, parent, tree)) return head;
  if (head !== parent || workingTree(repo) !== tree) {
    throw new MusterError('The work changed after the commit was planned, so nothing was committed: try again.');
  }
  const staged = indexTree(repo);
  repo.git(['reset', '--quiet', tree, '--', '.']);
  const result = runGit(repo.root, ['commit', '--quiet', '--file=-'], {
    input: message,
    env: { GIT_REFLOG_ACTION: ACTION },
  });
  if (result.status === 0) return repo.git(['rev-parse', 'HEAD']);
  repo.git(['reset', '--quiet', staged, '--', '.']);
  throw new MusterError(`git refused the commit (${reasonOf(result)}): mend that or commit yourself, then try again.`);
}

/** A hook may have reformatted the files or reworded the message, and then only the reflog knows the commit. */
function isPlanned(repo: Repository, parent: string, tree: string): boolean {
  if (repo.commitOf('HEAD^') !== parent) return false;
  const lastAction = repo.tryGit(['reflog', 'show', '-1', '--no-show-signature', '--format=%gs', 'HEAD', '--']) ?? '';
  return lastAction.startsWith(ACTION) || repo.git(['rev-parse', 'HEAD^{tree}']) === tree;
}
