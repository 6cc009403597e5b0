import { ask, deny, gravest, type Ruling } from '../guard/ruling.ts';
import type { Invocation } from '../guard/shell/invocation.ts';
import type { HookCall } from './hook-call.ts';
import { userChose } from './user-choice.ts';

/** Verbs that carry the user's authority, and what each does. */
const USER_VERBS: [verb: string, does: string][] = [
  ['answer', 'answers a question that was put to the user'],
  ['post', 'posts to GitHub'],
  ['findings dismiss', 'dismisses a finding'],
  ['findings accept', 'accepts a deferral'],
  ['knowledge accept', 'accepts a rule for later reviews'],
  ['knowledge reject', 'turns down a proposed rule'],
  ['goal abort', 'gives up the goal'],
  ['goal take', 'takes a task from its agent'],
  ['task scope add', "widens the task's scope"],
  ['checkpoint restore', 'replaces the working files'],
  ['mcp', 'serves tools that decide for the user'],
  ['eval', 'starts reviews, and writes where it is told'],
  ['matrix', 'starts reviews, and takes their state from a folder'],
  ['state', 'copies the store to or from a folder'],
];
const USER_FLAGS: [flag: string, does: string][] = [
  ['--yes', "answers the run's questions for the user"],
  ['--write', 'writes over a file'],
  ['--post', 'posts to GitHub'],
  ['--ensure-pr', 'pushes and opens a pull request'],
];
/** By name, since the catalog is too heavy for this hook to load. A test keeps the two in step. */
const STARTS_WORKFLOW =
  /^(start|review|resolve|self-review|implement|pipeline|debug|council|plan|specify|audit|release|map|goal) /;
/** Elsewhere `--pr` names a pull request to read. */
const OPENS_PULL = /^(start )?(implement|pipeline) /;

/** The arguments of a call of Muster's CLI, by whatever route. */
function musterArguments({ name, args }: Invocation): string[] | undefined {
  const script = name === 'node' ? args.findIndex((arg) => /(^|[\\/])muster$/.test(arg)) : -1;
  return name === 'muster' || script >= 0 ? args.slice(script + 1).filter((arg) => arg !== '--json') : undefined;
}

/** After `--`, or as another flag's value, these words would be no flags. */
function onlyLooks(args: string[]): boolean {
  const at = args.findIndex((arg) => /^--(help|dry-run|)$/.test(arg));
  return at >= 0 && args[at] !== '--' && !args[at - 1]?.startsWith('-');
}

export interface Caller {
  subagent: boolean;
  /** The open task, and what keeps it from being done. */
  task(): { id: string; left: string[] } | undefined;
}

/** The objection to this caller's use of Muster's CLI, if it needs an authority that the caller lacks. */
export function objectionTo(args: string[], caller: Caller): Ruling | undefined {
  const line = `${args.join(' ')} `;
  const { subagent } = caller;
  let does =
    USER_VERBS.find(([verb]) => line.startsWith(`${verb} `))?.[1] ??
    USER_FLAGS.find(([flag]) => args.some((arg) => arg.split('=')[0] === flag))?.[1];
  if (OPENS_PULL.test(line) && args.includes('--pr')) does ??= 'pushes and opens a pull request';
  const task = line.startsWith('task end ') ? caller.task() : undefined;
  if (task) {
    const { id, left } = task;
    if (subagent || left.length > 0)
      does = `ends task ${id}${left.length > 0 ? ` unfinished. ${left.join(' ').replace(/\.$/, '')}` : ''}`;
  }
  if (subagent && /^(submit|abandon|exec|done|gates r\d+|sync|gc) /.test(line)) does = "keeps the run's books";
  if (subagent && /^ambient (on|off) /.test(line)) does = 'switches the routing of prompts';
  if (subagent && STARTS_WORKFLOW.test(line) && !line.startsWith('goal status ')) does = 'starts a workflow';
  if (does === undefined) return undefined;
  return subagent
    ? deny('authority', `This ${does}, which a subagent may not do. Say in your report what you need.`)
    : ask('authority', `This ${does}. That is the user's to decide.`);
}

export function judgeArguments(call: HookCall, args: string[]): Ruling | undefined {
  const ruling = objectionTo(args, {
    subagent: Boolean(call.input.agent_id || process.env.MUSTER_JOB),
    task() {
      const { task } = call;
      return task && { id: task.id, left: call.bundle('taskmaster').leftToDo(call, task) };
    },
  });
  return ruling?.decision === 'ask' && userChose(call, args) ? undefined : ruling;
}

export function authorityRuling(call: HookCall, invocations: readonly Invocation[]): Ruling | undefined {
  return gravest(
    invocations.map((invocation) => {
      const args = musterArguments(invocation);
      return args && !onlyLooks(args) ? judgeArguments(call, args) : undefined;
    }),
  );
}
