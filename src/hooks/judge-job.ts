import { posix } from 'node:path';
import { gitCall } from '../guard/git-call.ts';
import { absolute, isWithin, physical, placeAt } from '../guard/paths.ts';
import { deny, type Ruling } from '../guard/ruling.ts';
import type { Invocation } from '../guard/shell/invocation.ts';
import { grantOf } from '../store/jobs.ts';
import { callingJob } from './calling-job.ts';
import type { HookCall } from './hook-call.ts';
import { inWorktree, refuseWrites } from './job-writes.ts';
import { ownLine } from './own-line.ts';
import { textOf } from './protocol.ts';
import { isReader } from './read-only.ts';

const ASK_IN_REPORT = 'If the work needs more, ask for it in your report.';
/** Files that decide what agents may do. */
const SETTINGS = /(^|\/)(\.claude(\/|$)|\.(claude|mcp)\.json$|\.muster(\/config\.toml)?$)/i;
const PLAIN_REMOVAL = /^rm( -f)?( ([\w./][\w./-]*|'[^'-][^']*'))+$/;

export interface ToolUse {
  invocations: readonly Invocation[];
  /** The real paths that it would write. */
  writes: readonly string[];
  /** Whether another rule has denied it already. */
  denied: boolean;
}

export interface JobJudgement {
  ruling?: Ruling;
  /** Why it needs no prompt, unless another rule objects. */
  allowed?: string;
}

/** Judges a tool call by one of Muster's own agents. */
export function judgeJob(call: HookCall, { invocations, writes, denied }: ToolUse): JobJudgement {
  const { input, store } = call;
  const onlyReads = writes.length === 0 && invocations.every(isReader);
  const job = callingJob(call);
  const grant = grantOf(job);
  if (!store || !job || !grant) {
    const reason =
      'This agent has no job that edits, so it changes nothing and runs no code. Read with `git show` and `git grep`, and put the change in your report.';
    return onlyReads ? {} : { ruling: deny('read-only', reason) };
  }
  const place = placeAt(input.cwd, grant.root);
  const isBash = input.tool_name === 'Bash';
  const command = textOf(input.tool_input?.command).trim();
  const line = isBash
    ? ownLine(command, {
        cwd: place.cwd,
        commands: grant.commands,
        resolve: (word, from) => physical(absolute(word, from, place.windows), place.windows),
        isOwn: (path) => inWorktree(path, place),
      })
    : undefined;

  // What the project's own command does, such as clearing its build folder, is not the agent's edit.
  if (line !== 'exact') {
    const git = invocations.find((each) => each.name === 'git' && !isReader(each));
    if (git) {
      const reason = `\`git ${gitCall(git)?.verb}\` can change git's state, which Muster alone does in a run. Edit the files and leave them uncommitted.`;
      return { ruling: deny('git-state', `${reason} ${ASK_IN_REPORT}`) };
    }
  }
  const terminal = Boolean(process.env.MUSTER_JOB);
  // No tool deletes a file, and in the terminal there is no prompt to fall back on.
  const edits = !isBash || (terminal && PLAIN_REMOVAL.test(command));
  if (terminal && !edits && !line && !onlyReads) {
    const own = grant.commands.map((each) => `\`${each}\``).join(', ') || 'none';
    const reason = `Nobody is there to approve this. Edit with Edit or Write, and run only reading commands or, on a line of their own, the job's: ${own}.`;
    return { ruling: deny('commands', `${reason} ${ASK_IN_REPORT}`) };
  }
  const refusal = line === 'exact' ? undefined : refuseWrites(store, job, grant, { writes, place, claiming: !denied });
  if (refusal) return { ruling: deny('scope', `${refusal} ${ASK_IN_REPORT}`) };

  if (input.permission_mode === 'plan' || input.tool_input?.dangerouslyDisableSandbox) return {};
  // Whatever lies outside the worktree is by now a temporary file.
  const ordinary = writes.every((path) =>
    isWithin(path, place.project) ? !SETTINGS.test(posix.relative(place.project, path)) : terminal,
  );
  if (line === 'exact' || (line && ordinary)) return { allowed: `${job.id} may run this.` };
  return edits && ordinary && writes.length > 0 ? { allowed: `This is in the scope of ${job.id}.` } : {};
}
