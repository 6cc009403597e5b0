import { Command, CommanderError, Option } from 'commander';
import type { Flag, Request, Workflow } from '../engine/workflow.ts';
import { MusterError } from '../errors.ts';

const COMMON_FLAGS: Flag[] = [
  { usage: '--path <folder>', help: 'the repository or worktree, if not this one' },
  { usage: '--json', help: 'print JSON' },
];

export function flagsOf(workflow: Workflow): Flag[] {
  return [
    ...workflow.flags,
    { usage: '--fresh', help: 'abandon an unfinished run instead of resuming it' },
    { usage: '--yes', help: 'answer each question with its first option' },
  ];
}

export function addFlags(command: Command, flags: readonly Flag[]): Command {
  for (const { usage, help, repeatable } of [...flags, ...COMMON_FLAGS]) {
    const option = new Option(usage, help);
    if (repeatable) option.argParser((value: string, earlier: string[] = []) => [...earlier, value]);
    command.addOption(option);
  }
  return command;
}

/** Commander forgets where `--` stood, so what follows it is taken off first. */
export function splitAtDashes(argv: readonly string[]): { before: string[]; after: string[] } {
  const at = argv.indexOf('--');
  return at < 0 ? { before: [...argv], after: [] } : { before: argv.slice(0, at), after: argv.slice(at + 1) };
}

/** A slash command's arguments, read by the same flags as the terminal's. */
export function parseSlashCommand(workflow: Workflow, text: string, cwd: string): Request {
  const { before, after } = splitAtDashes(splitWords(text));
  const command = addFlags(new Command(workflow.name).argument('[words...]'), flagsOf(workflow));
  const silent = (): void => undefined;
  try {
    command.exitOverride().configureOutput({ writeErr: silent, writeOut: silent }).parse(before, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.code === 'commander.helpDisplayed') throw new MusterError(command.helpInformation());
    const cause = error.message.replace(/^error: /, '').replace('\n', ' ');
    throw new MusterError(`${cause}. /muster:${workflow.name} --help lists the options.`);
  }
  return { cwd, words: command.args, paths: after, flags: command.opts() };
}

/** Like a shell, except that this is prose too: a quote counts only around a whole word or a flag's value. */
function splitWords(text: string): string[] {
  const word = /(--[\w-]+=)?(?:"([^"]*)"|'([^']*)'|“([^”]*)”)(?=\s|$)|\S+/g;
  return [...text.matchAll(word)].map(([whole, flag = '', double, single, curly]) => {
    const inside = double ?? single ?? curly;
    return inside === undefined ? whole : flag + inside;
  });
}
