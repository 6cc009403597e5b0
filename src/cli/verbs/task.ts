import { loadConfig } from '../../config/load.ts';
import { MusterError } from '../../errors.ts';
import { fromRoot } from '../../git/from-root.ts';
import { workingTree } from '../../git/snapshot.ts';
import type { Task } from '../../store/tasks.ts';
import { changeOpenTask, endTask, startTask } from '../../tasks/lifecycle.ts';
import { gateState, outstanding } from '../../tasks/outstanding.ts';
import { oneOf } from '../../text/one-of.ts';
import { printable } from '../../text/printable.ts';
import type { Call, Verb } from '../call.ts';

export const ENDINGS = ['done', 'blocked', 'abandoned'] as const;

/** Entries as the repository names them. Exclusions go last, so that they hold in whatever order they were given. */
function scopeEntries(call: Call, entries: readonly string[]): string[] {
  const named = entries.map((entry) => {
    const [, mark = '', path = ''] = /^(!?)(.*)$/s.exec(entry.trim()) ?? [];
    if (path === '') throw new MusterError('A scope entry is empty. Give a file, a folder or a glob.');
    return mark + fromRoot(call.repo, call.request.cwd, path);
  });
  return named.toSorted((a, b) => Number(a.startsWith('!')) - Number(b.startsWith('!')));
}

function printTask(call: Call, task: Task): undefined {
  const tree = workingTree(call.repo);
  const { id, title, status, scope, criteria, tier, escalations, iterations } = task;
  const gates = gateState(task, tree);
  const left = outstanding(call.store, task, tree);
  call.print({ id, title, status, scope, criteria, tier, escalations, iterations, gates, outstanding: left }, () =>
    printable(
      [
        `Task ${id} (${status}): ${title}`,
        `Scope: ${scope.join(', ') || 'no limit'}`,
        ...criteria.map((criterion) => `Criterion: ${criterion}`),
        `Tier: ${tier}. Iterations used: ${iterations.used} of ${iterations.allowed}.`,
        `Gates: ${gates.map(({ kind, state }) => `${kind} ${state}`).join(', ') || 'none has run'}`,
        ...left,
      ].join('\n'),
    ),
  );
}

export const start: Verb = {
  name: 'task start',
  description: 'open a task in this worktree',
  flags: [
    { usage: '--title <text>', help: 'what the task is' },
    { usage: '--scope <glob...>', help: 'the files, folders or globs that it may write; ! excludes' },
    { usage: '--criteria <text...>', help: 'its acceptance criteria' },
    { usage: '--iterations <number>', help: 'how many failed attempts it allows' },
    { usage: '--eco', help: 'start on haiku, and raise the tier more slowly' },
  ],
  run(call) {
    const title = call.flag('title')?.trim();
    if (!title) throw new MusterError('A task needs a title. Give --title "what it is".');
    const { config, warnings } = loadConfig(call.repo.root);
    warnings.forEach(call.warn);
    const task = startTask(call, {
      title,
      scope: scopeEntries(call, call.list('scope')),
      criteria: call.list('criteria'),
      iterations: call.number('iterations') ?? config.task.iterations,
      eco: call.request.flags.eco === true || config.task.eco,
      session: call.starter.session,
    });
    return printTask(call, task);
  },
};

export const show: Verb = {
  name: 'task show',
  description: "show this worktree's open task and its gates",
  run(call) {
    const task = call.storeIfUsed()?.tasks.openIn(call.repo.root);
    return task ? printTask(call, task) : call.print(null, () => 'No task is open in this worktree.');
  },
};

export const end: Verb = {
  name: 'task end',
  description: 'close the open task',
  flags: [{ usage: '--status <status>', help: 'done (the default), blocked or abandoned' }],
  run(call) {
    const status = oneOf(ENDINGS, call.flag('status') ?? 'done', '--status');
    return printTask(call, endTask(call.store, call.repo.root, status));
  },
};

export const widen: Verb = {
  name: 'task scope add',
  words: '<glob...>',
  description: "add to the open task's scope",
  run(call) {
    const added = scopeEntries(call, call.request.words);
    const task = changeOpenTask(call.store, call.repo.root, (open) => {
      // Where everything is allowed by default, a first plain entry must not narrow the scope to itself.
      const unlimited = open.scope.every((entry) => entry.startsWith('!'));
      open.scope = [...(unlimited ? ['.'] : []), ...open.scope.filter((entry) => !added.includes(entry)), ...added];
      call.store.events.log('scope.widened', { task: open.id, added });
    });
    return printTask(call, task);
  },
};

export const TASK_VERBS: Verb[] = [start, show, end, widen];
