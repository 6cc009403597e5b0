import type picomatch from 'picomatch';
import type { Task } from '../store/tasks.ts';
import { listSome } from '../text/count.ts';

function entryMatcher(entry: string, nocase: boolean): (path: string) => boolean {
  const name = entry.replace(/\/(\*\*)?$/, '');
  const literal = nocase ? name.toLowerCase() : name;
  let glob: picomatch.Matcher | undefined;
  return (path) => {
    // Tried first, since web frameworks name folders "[id]" and "(shop)", and since a glob takes time to compile.
    if (name === '.' || name === '**' || path === literal || path.startsWith(`${literal}/`)) return true;
    if (!/[*?[{(]/.test(name)) return false;
    // A glob that ends in a plain name may name folders, as "packages/*/src" does.
    const globs = [entry, ...(name.endsWith('*') ? [] : [`${name}/**`])];
    const literalBrackets = globs.map((each) => each.replace(/[[\]()]/g, '\\$&'));
    glob ??= (require('picomatch') as typeof picomatch)([...new Set([...globs, ...literalBrackets])], {
      dot: true,
      nocase,
    });
    return glob(path);
  };
}

/** Whether a path, from the repository's root, is in a scope. The last entry that matches decides. No scope, no limit. */
export function scopeMatcher(scope: readonly string[], nocase = false): (path: string) => boolean {
  const entries = scope.map((entry) => ({
    allows: !entry.startsWith('!'),
    matches: entryMatcher(entry.replace(/^!/, ''), nocase),
  }));
  const byDefault = entries.every(({ allows }) => !allows);
  // Without an exclusion the order does not matter, and the first entry is most often a plain folder.
  if (!byDefault && entries.every(({ allows }) => allows))
    return (path) => entries.some(({ matches }) => matches(path));
  return (path) => entries.findLast(({ matches }) => matches(path))?.allows ?? byDefault;
}

export function outsideScope({ id, title, scope }: Task, paths: readonly string[]): string {
  return `${listSome(paths)} ${paths.length === 1 ? 'is' : 'are'} outside the scope of task ${id}, "${title}": ${listSome(scope, 20)}.`;
}

export const ASK_FOR_SCOPE = 'If the task needs it, run `muster task scope add <path>`, which asks the user.';
