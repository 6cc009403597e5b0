import type { Repository } from './repository.ts';
import type { Target } from './target-types.ts';

const MOST_MESSAGES = 50;

/** The messages of the change's latest commits, oldest first, without merges. */
export function commitMessages(repo: Repository, target: Target): string[] {
  const { kind, commit, base } = target;
  if (commit === null || kind === 'uncommitted' || kind === 'staged' || kind === 'unstaged') return [];
  const format = ['-z', '--format=%B', '--encoding=UTF-8', '--no-show-signature', '--no-notes'];
  const selection = ['--no-merges', '--topo-order', '--reverse', `--max-count=${MOST_MESSAGES}`];
  const range = base === repo.emptyTree() ? commit : `${base}..${commit}`;
  return repo
    .git(['log', ...format, ...selection, range, '--'])
    .split('\0')
    .map((message) => message.trim())
    .filter(Boolean);
}
