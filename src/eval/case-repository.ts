import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Repository } from '../git/repository.ts';
import { runGit } from '../git/run-git.ts';
import { shortHash } from '../text/short-hash.ts';
import { writeWhole } from '../text/write-whole.ts';
import type { Case } from './case-file.ts';

/** So that the user's own git settings neither change a case nor stop it. */
const PLAINLY = [
  'user.name=Muster',
  'user.email=muster@localhost',
  'commit.gpgsign=false',
  'core.autocrlf=false',
  'core.hooksPath=/dev/null',
].flatMap((setting) => ['-c', setting]);

/**
 * The case as a branch on top of main. Its labels stay outside, so one that is corrected is scored against the same
 * review. `how` is whatever else decides the review.
 */
export function caseRepository(work: string, { name, message, base, change }: Case, how: unknown): Repository {
  const folder = folderFor(work, name, [message, base, change, how]);
  if (existsSync(folder)) return Repository.open(folder);
  const draft = `${folder}.draft`;
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(draft, { recursive: true });
  runGit(draft, ['init', '--quiet', '--initial-branch=main', '--template=']);
  const repo = Repository.open(draft);
  commit(repo, base, 'Start');
  repo.git([...PLAINLY, 'checkout', '--quiet', '-b', 'change']);
  commit(repo, change, message);
  renameSync(draft, folder);
  return Repository.open(folder);
}

export function folderFor(work: string, name: string, identity: unknown): string {
  return join(work, `${name}-${shortHash(JSON.stringify(identity))}`);
}

function commit(repo: Repository, files: Case['change'], message: string): void {
  for (const [path, content] of Object.entries(files)) {
    if (content === null) rmSync(join(repo.root, path), { force: true });
    else writeWhole(join(repo.root, path), content);
  }
  repo.git([...PLAINLY, 'add', '--all', '--force']);
  repo.git([...PLAINLY, 'commit', '--quiet', '--allow-empty', '--file=-'], { input: message });
}
