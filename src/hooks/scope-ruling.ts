import { readdirSync } from 'node:fs';
import { posix } from 'node:path';
import { gitCall } from '../guard/git-call.ts';
import { absolute, isTemporary, isWithin, native, type Place, physical, UNKNOWN } from '../guard/paths.ts';
import { deny, type Ruling } from '../guard/ruling.ts';
import type { Invocation } from '../guard/shell/invocation.ts';
import { writtenBy } from '../guard/written.ts';
import type { Task } from '../store/tasks.ts';
import { ASK_FOR_SCOPE, outsideScope, scopeMatcher } from '../tasks/scope.ts';

const READ_ONLY_AGENT = /^muster:(lead|reviewer|panelist|skeptic)$/;
const READERS =
  /^(|cd|pwd|ls|cat|head|tail|nl|wc|[ef]?grep|rg|find|xargs|sed|awk|cut|tr|sort|uniq|diff|cmp|comm|jq|echo|printf|test|\[|true|false|read|stat|file|tree|which|basename|dirname|realpath|readlink|od|xxd|column)$/;
const GIT_READS =
  /^(|show|diff(-\w+)?|grep|log|blame|status|shortlog|describe|cat-file|merge-base|name-rev|show-ref|for-each-ref|rev-(parse|list)|ls-(files|tree)|check-\w+|range-diff|version)$/;

export function isReadOnlyAgent(agentType: string | undefined): boolean {
  return READ_ONLY_AGENT.test(agentType ?? '');
}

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

export function readOnlyRuling(writes: readonly string[], invocations: readonly Invocation[]): Ruling | undefined {
  // Any other program could write unseen, or run the code under review.
  const reads = (invocation: Invocation): boolean =>
    READERS.test(invocation.name) || (invocation.name === 'git' && GIT_READS.test(gitCall(invocation)?.verb ?? ''));
  if (writes.length === 0 && invocations.every(reads)) return undefined;
  return deny(
    'read-only',
    'A review agent changes nothing and runs no code. Read with `git show` and `git grep`, and put the fix in your report.',
  );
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
