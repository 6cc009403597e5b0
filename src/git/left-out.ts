import { groupBy } from '../group-by.ts';
import type { ChangedFile, LeftOutReason } from './changed-file.ts';
import { eachBlob } from './each-blob.ts';
import { type Linguist, linguistAttributes } from './linguist.ts';
import { pathMatcher } from './path-matcher.ts';
import { reasonByContent } from './reason-by-content.ts';
import { reasonByName } from './reason-by-name.ts';
import type { Repository } from './repository.ts';
import type { Target } from './target-types.ts';

/**
 * Sets `leftOut` on the files that are not worth a reviewer's time. Their hunks stay, for the built-in checks.
 * An existing file must qualify both before and after the change, so no rename, marker or long line hides it.
 */
export function markLeftOut(
  repo: Repository,
  target: Target,
  files: readonly ChangedFile[],
  exclude: readonly string[],
): void {
  const open = files.filter((file) => file.leftOut === undefined);
  if (open.length === 0) return;
  const isExcluded = pathMatcher(exclude);
  const attributes = linguistAttributes(repo, target.trusted, [...new Set(open.flatMap(pathsOf))]);

  const undecided: ChangedFile[] = [];
  for (const file of open) {
    const exists = (path: string): boolean =>
      repo.listFiles(file.status === 'added' ? target.head : target.trusted).has(path);
    const reasons = pathsOf(file).map((path) => {
      if (isExcluded(path)) return 'excluded';
      // A submodule's new commit is one line, and a change of dependency wherever it lives.
      return file.kind === 'submodule' ? undefined : reasonByPath(path, attributes.get(path) ?? {}, exists);
    });
    if (reasons.every(Boolean)) file.leftOut = reasons[0];
    else if (file.kind === 'file' && attributes.get(file.path)?.generated !== false) undecided.push(file);
  }
  markByContent(repo, target, undecided);
}

function pathsOf(file: ChangedFile): string[] {
  return file.path === file.oldPath ? [file.path] : [file.path, file.oldPath];
}

/** The team's attributes overrule the guess from a name, in both directions. */
function reasonByPath(path: string, said: Linguist, exists: (path: string) => boolean): LeftOutReason | undefined {
  const guess = reasonByName(path, exists);
  if (guess === 'lockfile') return guess;
  if (said.generated) return 'generated';
  if (said.vendored) return 'vendored';
  return (guess === 'vendored' ? said.vendored : said.generated) === false ? undefined : guess;
}

function markByContent(repo: Repository, target: Target, files: readonly ChangedFile[]): void {
  const suspects = reasonsOf(repo, files, (file) => file.newBlob ?? file.oldBlob);
  // The old side of an incremental diff is the branch's own work, so the revisions before the branch are asked too.
  const earlier: ((file: ChangedFile) => string | null | undefined)[] = [
    (file) => file.oldBlob,
    (file) => repo.listFiles(target.base).get(file.oldPath),
    (file) => repo.listFiles(target.trusted).get(file.oldPath),
  ];
  for (const blobOf of earlier) {
    const existing = [...suspects.keys()].filter(blobOf);
    const confirmed = reasonsOf(repo, existing, blobOf);
    for (const file of existing) if (!confirmed.has(file)) suspects.delete(file);
  }
  for (const [file, reason] of suspects) file.leftOut = reason;
}

/** The files whose chosen version is minified or generated. */
function reasonsOf(
  repo: Repository,
  files: readonly ChangedFile[],
  blobOf: (file: ChangedFile) => string | null | undefined,
): Map<ChangedFile, LeftOutReason> {
  const owners = groupBy(files, blobOf);
  const ids = [...owners.keys()].filter((id) => typeof id === 'string');
  const reasons = new Map<ChangedFile, LeftOutReason>();
  for (const [id, bytes] of eachBlob(repo, ids)) {
    for (const file of owners.get(id) ?? []) {
      const reason = reasonByContent(file.path, bytes);
      if (reason) reasons.set(file, reason);
    }
  }
  return reasons;
}
