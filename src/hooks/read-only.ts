import { gitCall } from '../guard/git-call.ts';
import type { Invocation } from '../guard/shell/invocation.ts';

const READERS =
  /^(|cd|pwd|ls|cat|head|tail|nl|wc|[ef]?grep|rg|find|xargs|sed|awk|cut|tr|sort|uniq|diff|cmp|comm|jq|echo|printf|test|\[|true|false|read|stat|file|tree|which|basename|dirname|realpath|readlink|od|xxd|column)$/;
const GIT_READS =
  /^(|show|diff(-\w+)?|grep|log|blame|status|shortlog|describe|cat-file|merge-base|name-rev|show-ref|for-each-ref|rev-(parse|list)|ls-(files|tree)|check-\w+|range-diff|version)$/;
/** The forms that only list, of verbs that otherwise write. */
const GIT_LISTS = /^((branch|tag|remote)( (-[alrv]+|--(list|all|show-current)))*|(stash|worktree) list|reflog)$/;

export function gitReads(verb: string, args: readonly string[]): boolean {
  return GIT_READS.test(verb) || GIT_LISTS.test([verb, ...args].join(' '));
}

/** Any other program could write unseen, or run the project's code. */
export function isReader(invocation: Invocation): boolean {
  if (invocation.name !== 'git') return READERS.test(invocation.name);
  const call = gitCall(invocation);
  return !call || gitReads(call.verb, call.args);
}
