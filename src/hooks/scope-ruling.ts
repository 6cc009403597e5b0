import { readdirSync } from 'node:fs';
import { posix } from 'node:path';
import { absolute, isTemporary, isWithin, native, type Place, physical, UNKNOWN } from '../guard/paths.ts';
import { deny, type Ruling } from '../guard/ruling.ts';
import type { Invocation } from '../guard/shell/invocation.ts';
import { writtenBy } from '../guard/written.ts';
import type { Task } from '../store/tasks.ts';
import { ASK_FOR_SCOPE, outsideScope, scopeMatcher } from '../tasks/scope.ts';

/** The files that a wildcard in a path's last part stands for. Elsewhere, a wildcard is matched as it is written. */
function expandLast(path: string, windows: boolean): string[] {
  const [folder, name] = [posix.dirname(path), posix.basename(path)];
  if (!/[*?]/.test(name) || /[*?]/.test(folder)) return [path];
  try {
    const matches = scopeMatcher([name]);
    const names = readdirSync(native(folder, windows)).filter(
      (each) => matches(each) && each.startsWith('.') === name.startsWith('.'),
    );
    return names.map((each) => `${folder}/${each}`);
  } catch {
    return [path];
  }
}

/** The real paths that a command would write, as far as they can be known. */
export function commandWrites(invocations: readonly Invocation[], { windows }: Place): string[] {
  return invocations
    .filter(({ remote }) => !remote)
    .flatMap((invocation) =>
      writtenBy(invocation).flatMap(({ path, unlinks }) =>
        expandLast(absolute(path, invocation.cwd, windows), windows).map((each) => physical(each, windows, !unlinks)),
      ),
    )
    .filter((path) => !/^\/dev\/(null|std(out|err)|tty|fd\/\d+)$/.test(path));
}

export function scopeRuling(task: Task, writes: readonly string[], place: Place): Ruling | undefined {
  if (task.scope.length === 0) return undefined;
  const inScope = scopeMatcher(task.scope, place.windows);
  // Claude Code keeps its plans and its memory here, whatever the task.
  const clientOwn = ['plans', 'projects'].map((folder) => `${place.home}/.claude/${folder}`);
  const outside = writes
    .filter((path) => !path.includes(UNKNOWN))
    .flatMap((path) => {
      if (!isWithin(path, place.project))
        return isTemporary(path, place) || clientOwn.some((folder) => isWithin(path, folder)) ? [] : [path];
      const relative = posix.relative(place.project, path);
      return inScope(relative) ? [] : [relative || '.'];
    });
  return outside.length > 0
    ? deny('scope', `${outsideScope(task, [...new Set(outside)])} ${ASK_FOR_SCOPE}`)
    : undefined;
}
