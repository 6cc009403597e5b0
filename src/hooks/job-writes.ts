import { existsSync } from 'node:fs';
import { posix } from 'node:path';
import { fileRole } from '../context/file-role.ts';
import { locateRepository } from '../git/locate.ts';
import { isTemporary, isWithin, native, type Place, placeAt, UNKNOWN } from '../guard/paths.ts';
import { type Grant, grantOf, isSettled, type Job } from '../store/jobs.ts';
import type { Store } from '../store/store.ts';
import { outsideScope, scopeMatcher } from '../tasks/scope.ts';
import { listSome } from '../text/count.ts';

/** Below a worktree, but never a job's to write. */
const RUNTIME_OWN = /(^|\/)\.git(\/|$)|^\.muster\/(jobs|worktrees)(\/|$)/i;

/** The root of the worktree that a path lies in, or would once it is made. */
function worktreeAround(path: string, { windows }: Place): string | undefined {
  let folder = path;
  while (folder !== posix.dirname(folder) && !existsSync(native(`${folder}/.`, windows)))
    folder = posix.dirname(folder);
  const root = locateRepository(native(folder, windows))?.root;
  return root && placeAt(root, root).project;
}

/** Other worktrees may lie below this one. */
export function inWorktree(path: string, place: Place): boolean {
  return isWithin(path, place.project) && worktreeAround(path, place) === place.project;
}

function matcher(scope: readonly string[], { windows }: Place): (path: string) => boolean {
  // Unlike a task's, a job's empty scope holds nothing.
  return scope.length > 0 ? scopeMatcher(scope, windows) : () => false;
}

/**
 * Why a job may not write these real paths, if it may not. `place.project` is its worktree. Where it may, and
 * `claiming` is set, the new test files among them become its own.
 */
export function refuseWrites(
  store: Store,
  job: Job,
  grant: Grant,
  { writes, place, claiming }: { writes: readonly string[]; place: Place; claiming: boolean },
): string | undefined {
  const known = [...new Set(writes)].filter((path) => !path.includes(UNKNOWN));
  const own = known.filter((path) => inWorktree(path, place));
  const foreign = known.filter(
    (path) => !own.includes(path) && (!isTemporary(path, place) || worktreeAround(path, place)),
  );
  if (foreign.length > 0) return `${job.id} may write only in ${grant.root}, and not ${listSome(foreign)}.`;
  const paths = own.map((path) => posix.relative(place.project, path) || '.');
  if (paths.length === 0) return undefined;

  const task = store.tasks.openIn(grant.root);
  const inTask = scopeMatcher(task?.scope ?? [], place.windows);
  const beyondTask = paths.filter((path) => !inTask(path));
  if (task && beyondTask.length > 0) return outsideScope(task, beyondTask);

  const inScope = matcher(grant.scope, place);
  const notExcluded = scopeMatcher(
    grant.scope.filter((entry) => entry.startsWith('!')),
    place.windows,
  );
  const isNewTest = (path: string): boolean =>
    fileRole(path) === 'test' && notExcluded(path) && !existsSync(native(`${place.project}/${path}`, place.windows));
  // Parallel agents' hooks run at once, so looking at the claims and adding to them are one step.
  return store.transaction(() => {
    const claims = store.jobs.claimsOf(job.id);
    const others = store.jobs
      .ofRun(job.run)
      .filter((other) => other.id !== job.id && grantOf(other)?.root === grant.root);
    const fresh: string[] = [];
    for (const path of paths.filter((each) => !claims.includes(each))) {
      const allowed = !RUNTIME_OWN.test(path) && (inScope(path) || (grant.newTests && isNewTest(path)));
      const holder = others.find((other) => {
        const { scope = [], claims: theirs = [] } = grantOf(other) ?? {};
        if (inScope(path)) return !isSettled(other) && theirs.includes(path);
        return theirs.includes(path) || (!isSettled(other) && matcher(scope, place)(path));
      });
      if (!allowed) return `${path} is outside the scope of ${job.id}, which may write ${described(grant, claims)}.`;
      if (holder) return `${path} belongs to ${holder.id}. A new test file can take another name.`;
      if (!inScope(path)) fresh.push(path);
    }
    if (claiming && fresh.length > 0)
      store.jobs.update(job.id, { edits: JSON.stringify({ ...grant, claims: [...claims, ...fresh] }) });
    return undefined;
  });
}

function described({ scope, newTests }: Grant, claims: string[]): string {
  const named = [...scope, ...claims];
  const parts = [...(named.length > 0 ? [listSome(named, 20)] : []), ...(newTests ? ['new test files'] : [])];
  return parts.join(', and ') || 'only temporary files';
}
