import { posix } from 'node:path';
import type { Repository } from '../../../git/repository.ts';
import { pathsBetween } from '../../../git/snapshot.ts';

const CLIENT_FOLDER = /(^|\/)\.claude(\/|$)/i;

/** The files by which a change, checked out in `repo`, could alter a slash command or its permissions. */
export function rewrittenCommands(repo: Repository, base: string, head: string): string[] {
  const status = ['status', '--porcelain', '-z', '--no-renames', '--untracked-files=all', '--ignored=traditional'];
  const uncommitted = repo
    .git([...status, '--', ':(icase).claude'])
    .split('\0')
    .map((record) => record.slice('XY '.length))
    // Local settings are not loaded.
    .filter((path) => path !== '' && path !== '.claude/settings.local.json');
  const linked = linkedPaths(repo, head);
  const isLinked = (path: string): boolean => linked.some((to) => `${path}/`.startsWith(`${to}/`));
  return [
    ...pathsBetween(repo, base, head).filter((path) => CLIENT_FOLDER.test(path) || isLinked(path)),
    ...uncommitted,
  ];
}

/** Where the symbolic links in the client's folder lead, and the links that are found there. */
function linkedPaths(repo: Repository, head: string): string[] {
  const links = repo
    .git(['ls-tree', '-r', '-z', head])
    .split('\0')
    .filter((row) => row.startsWith('120000 '))
    .map((row) => row.slice(row.indexOf('\t') + 1));
  const reached = new Set(['.claude']);
  for (const place of reached) {
    for (const link of links.filter((path) => `${path}/`.startsWith(`${place}/`))) {
      const to = repo.git(['cat-file', 'blob', `${head}:${link}`]);
      reached.add(posix.join(posix.dirname(link), to).replace(/\/$/, ''));
    }
  }
  return [...reached];
}
