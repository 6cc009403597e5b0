import * as z from 'zod';
import { save } from '../cli/verbs/checkpoint.ts';
import { gates } from '../cli/verbs/gates.ts';
import { ENDINGS, end, show, start, widen } from '../cli/verbs/task.ts';
import { MusterError } from '../errors.ts';
import { workingTree } from '../git/snapshot.ts';
import type { Task } from '../store/tasks.ts';
import { againstCompletion } from '../tasks/completion.ts';
import type { Desk } from './desk.ts';
import { ACTS, ADDS, DECIDES, READS, type Tool, text, tool } from './tool.ts';

const SCOPE = z.array(text('A file, folder or glob. A leading ! excludes.'));

function openTask(desk: Desk): Task {
  const task = desk.task();
  if (task) return task;
  throw new MusterError('No task is open in this worktree. Start one with muster_task_start.');
}

function named(desk: Desk): string {
  const { id, title } = openTask(desk);
  return `Task ${id}: ${title}`;
}

export const TASK_TOOLS: Tool[] = [
  tool({
    name: 'muster_task',
    title: "Read the task's state",
    description:
      "Get this worktree's open task: its scope, criteria, gates, iterations and what keeps it from being done. Null if none is open.",
    input: {},
    annotations: READS,
    run: async (_, desk) => ({ task: await desk.use(show) }),
  }),
  tool({
    name: 'muster_task_start',
    title: 'Start a task',
    description: "Open a task in this worktree: work that is held to a scope and to the project's gates.",
    input: {
      title: text('What the task is.'),
      scope: SCOPE.optional().describe('What it may write. The default is anything.'),
      criteria: z.array(text('One checkable statement.')).optional(),
    },
    annotations: ADDS,
    run: async (flags, desk) => ({ task: await desk.use(start, { flags }) }),
  }),
  tool({
    name: 'muster_task_scope',
    title: 'Ask for more scope',
    description: "Ask the user to add paths to the open task's scope. They are added if the user agrees.",
    input: { add: SCOPE.min(1), reason: text('Why the work needs them. The user is shown this.') },
    annotations: DECIDES,
    explain: ({ add, reason }, desk) => `${named(desk)}\nAdd: ${add.join(', ')}\nReason: ${reason}`,
    run: async ({ add }, desk) => ({ task: await desk.use(widen, { words: add }) }),
  }),
  tool({
    name: 'muster_task_complete',
    title: 'Report completion',
    description:
      "Report that the open task's work is finished. This runs the project's build, type check, lint and tests, and ends the task as done only if they pass. Otherwise it gives what is left.",
    input: {},
    annotations: ACTS,
    async run(_, desk) {
      openTask(desk);
      await desk.use(gates);
      const left = desk.open(({ repo, store }) => againstCompletion(store, openTask(desk), workingTree(repo)));
      return { done: left.length === 0, left, task: await desk.use(left.length === 0 ? end : show) };
    },
  }),
  tool({
    name: 'muster_task_end',
    title: 'End the task',
    description:
      "Close the open task without running its gates. Ending one that is unfinished needs the user's consent.",
    input: { status: z.enum(ENDINGS).default('done') },
    annotations: DECIDES,
    explain: ({ status }, desk) => `${named(desk)}\nEnd as: ${status}`,
    run: async (flags, desk) => ({ task: await desk.use(end, { flags }) }),
  }),
  tool({
    name: 'muster_checkpoint',
    title: 'Save a checkpoint',
    description: 'Save the working files and the open task, so that the user can go back to them. No file changes.',
    input: { label: text('A few words to know it by.').optional() },
    annotations: ADDS,
    run: async ({ label }, desk) => ({ checkpoint: await desk.use(save, { words: label ? [label] : [] }) }),
  }),
];
