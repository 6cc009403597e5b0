import { loadSettledConfig } from '../../config/load.ts';
import type { Repository } from '../../git/repository.ts';
import { resolveTarget } from '../../git/target.ts';
import { maskSecrets } from '../../text/secrets.ts';
import type { ReviewOptions } from './options.ts';
import { type PullTarget, pullTarget } from './pull-target.ts';

/** The change that the options name. A pull request adds its own requirements to the user's. */
export function askedTarget(repo: Repository, { target, pull, requirements }: ReviewOptions): PullTarget {
  if (pull === undefined) {
    const { review, protected_branches } = loadSettledConfig(repo);
    const local = resolveTarget(repo, { ...target, usualBase: review.base }, protected_branches);
    return { target: local, requirements, warnings: [] };
  }
  const pinned = pullTarget(repo, pull, target.paths ?? []);
  const all = [requirements, pinned.requirements].filter(Boolean).join('\n\n');
  return { ...pinned, requirements: maskSecrets(all) || null };
}
