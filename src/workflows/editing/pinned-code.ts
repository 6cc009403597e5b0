import type { Repository } from '../../git/repository.ts';
import { pinTree, workingTree } from '../../git/snapshot.ts';
import type { Target } from '../../git/target-types.ts';
import { ReviewedCode } from '../review/reviewed-code.ts';

/** A commit of a tree, by default the working tree, that agents can read and garbage collection spares. */
export function pin(repo: Repository, tree = workingTree(repo)): string {
  return pinTree(repo, tree, []);
}

/** The change between two pins, in the form that briefs are written from and quotes are placed on. */
export function pinnedCode(repo: Repository, label: string, base: string, head: string): ReviewedCode {
  const target: Target = { kind: 'uncommitted', label, branch: '', base, head, commit: null, trusted: base, paths: [] };
  return new ReviewedCode(repo, target, []);
}
