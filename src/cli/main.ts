import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { codeOf, MusterError } from '../errors.ts';
import { explainFailure } from '../store/explain-failure.ts';
import { printable } from '../text/printable.ts';
import { Call, type Verb } from './call.ts';
import { addFlags, splitAtDashes } from './flags.ts';
import { GROUPS, VERBS } from './verbs.ts';

const ERROR_STATUS = 2;

function commandFor(program: Command, name: string): Command {
  return name
    .split(' ')
    .reduce((parent, word) => parent.commands.find((child) => child.name() === word) ?? parent.command(word), program);
}

export async function main(): Promise<void> {
  // `muster history | head` is no failure.
  process.stdout.on('error', (error) => {
    if (codeOf(error) !== 'EPIPE') throw error;
  });
  const { before, after } = splitAtDashes(process.argv.slice(2));
  const program = new Command('muster').description('Code review by a team of agents.').version(version);
  program.exitOverride().enablePositionalOptions().showHelpAfterError('Add --help to see what is accepted.');
  const run = async (verb: Verb, command: Command): Promise<void> => {
    // The hook that guards the user's verbs knows each by its words, so no option may part them.
    const [early] = Object.keys(command.parent?.opts() ?? {});
    if (early) throw new MusterError(`--${early} stands too early. Put options after \`muster ${verb.name}\`.`);
    const call = new Call({ cwd: process.cwd(), words: command.args, paths: after, flags: command.optsWithGlobals() });
    try {
      process.exitCode = await verb.run(call);
    } finally {
      call.close();
    }
  };
  for (const verb of VERBS) {
    const command = commandFor(program, verb.name).description(verb.description);
    for (const argument of verb.words?.match(/<[^>]+>|\[[^\]]+\]/g) ?? []) command.argument(argument);
    addFlags(command, verb.flags ?? []).action(() => run(verb, command));
  }
  for (const [name, description] of Object.entries(GROUPS)) commandFor(program, name).description(description);
  try {
    await program.parseAsync(before.length > 0 ? before : ['--help'], { from: 'user' });
  } catch (error) {
    const told = error instanceof CommanderError;
    if (!told)
      process.stderr.write(
        `${printable(process.env.MUSTER_DEBUG ? String((error as Error).stack) : explainFailure(error))}\n`,
      );
    process.exitCode = told && error.exitCode === 0 ? 0 : ERROR_STATUS;
  }
}
