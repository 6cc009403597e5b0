import { textOf } from './protocol.ts';

type Input = Record<string, unknown>;

/** Quotes part words here too, so that no way of quoting hides a flag. */
const wordsOf = (value: unknown): string[] =>
  (Array.isArray(value) ? value.join(' ') : textOf(value)).split(/[\s"'“”]+/).filter(Boolean);

/** For each tool of `muster mcp`, the command line that needs the same authority. So one set of rules holds both. */
const COMMANDS = {
  muster_start: (input) => ['start', textOf(input.workflow), ...wordsOf(input.arguments)],
  muster_council: () => ['start', 'council'],
  muster_next: () => ['next'],
  muster_brief: () => ['show'],
  muster_submit: () => ['submit'],
  muster_exec: () => ['exec'],
  muster_answer: (input) => ['answer', textOf(input.run), textOf(input.answer)],
  muster_abandon: () => ['abandon'],
  muster_show: () => ['show'],
  muster_findings: () => ['findings'],
  muster_dismiss: (input) => ['findings', 'dismiss', ...wordsOf(input.ids), textOf(input.reason)],
  muster_task: () => ['task', 'show'],
  muster_task_start: () => ['task', 'start'],
  muster_task_scope: (input) => ['task', 'scope', 'add', ...wordsOf(input.add)],
  muster_task_complete: () => ['done'],
  muster_task_end: () => ['task', 'end'],
  muster_checkpoint: () => ['checkpoint', 'save'],
} satisfies Record<string, (input: Input) => string[]>;

export type ToolName = keyof typeof COMMANDS;

export function isToolName(name: string): name is ToolName {
  return Object.hasOwn(COMMANDS, name);
}

export function commandOf(tool: ToolName, input: Input): string[] {
  return COMMANDS[tool](input);
}
