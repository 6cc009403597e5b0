import type { Repository } from './repository.ts';

/**
 * Which files under `.muster` with this ending came from git, in lower case since a file system may ignore it: those in
 * the index, and those of any commit that a branch has or that was checked out here. A reset leaves such a file behind.
 */
export function everTracked(repo: Repository, ending: string): Set<string> {
  const pathspec = `:(top,icase,glob).muster/**/*${ending}`;
  const visited = repo.tryGit(['rev-list', '--walk-reflogs', 'HEAD', '--']) ?? '';
  const tips = ['--branches', '--remotes', '--tags', '--glob=refs/muster/fetched', '--ignore-missing', '--stdin'];
  const commits = repo.git(['rev-list', '--full-history', ...tips, '--', pathspec], {
    input: visited && `${visited}\n`,
  });
  const show = ['diff-tree', '--stdin', '-r', '-m', '-z', '--root', '--no-commit-id', '--name-only', '--no-renames'];
  const committed = commits && repo.git([...show, '--', pathspec], { input: `${commits}\n` });
  const indexed = repo.git(['ls-files', '-z', '--', pathspec]);
  return new Set(`${committed}\0${indexed}`.toLowerCase().split('\0').filter(Boolean));
}
