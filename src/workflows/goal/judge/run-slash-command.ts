import type { Config } from '../../../config/schema.ts';
import { replyFrom } from '../../../engine/runner/claude.ts';
import type { Repository } from '../../../git/repository.ts';
import { INSTALL_ROOT } from '../../../install-root.ts';
import { runCommand } from '../../../process/run-command.ts';
import { shellWord } from '../../../process/shell-word.ts';
import { listSome } from '../../../text/count.ts';
import { didYouMean } from '../../../text/nearest.ts';
import { printable } from '../../../text/printable.ts';
import { maskSecrets } from '../../../text/secrets.ts';
import type { SlashCommand } from './read-instructions.ts';
import { rewrittenCommands } from './rewritten-commands.ts';

interface Call {
  config: Config;
  command: SlashCommand;
  base: string;
  head: string;
  /** What the command is told beside its own text. */
  told: string;
  readOnly: boolean;
}

export type CommandReply = { output: string; refusedTools: string[]; failure?: undefined } | { failure: string };

/** What the client's first and last messages add to the others. */
interface Extras {
  slash_commands?: string[];
  permission_denials?: { tool_name: string }[];
}

const MOST_BYTES = 64 * 2 ** 20;
const NOT_FOUND = 127;
const EDITING = ['Edit', 'Write', 'NotebookEdit'];
const PUBLISHING = ['Bash(git push *)', 'Bash(git commit *)', 'Bash(gh *)'];

/** Runs an installed command in `claude -p`, in a worktree that has `head` checked out. */
export async function runSlashCommand(repo: Repository, call: Call): Promise<CommandReply> {
  const { config, command, base, head, told, readOnly } = call;
  const name = `/${command.name}`;
  if (command.name.startsWith('muster:')) return { failure: `${name} cannot run inside a goal: name another command.` };
  const rewritten = rewrittenCommands(repo, base, head);
  if (rewritten.length > 0) {
    return {
      failure: `${name} was not run, because the change could rewrite it through ${listSome(rewritten)}: make that edit outside the goal.`,
    };
  }
  const words = [
    ...['claude', `${name} ${command.args}`.trim(), '--print', '--verbose', '--output-format', 'json'],
    ...[
      '--permission-mode',
      'dontAsk',
      '--setting-sources',
      'user,project',
      '--append-system-prompt',
      maskSecrets(told),
    ],
    // Muster's hooks hold a job with no grant to reading, whatever the command's `allowed-tools` say.
    ...(readOnly ? ['--plugin-dir', INSTALL_ROOT, '--strict-mcp-config'] : []),
    ...['--disallowedTools', ...EDITING, ...(readOnly ? PUBLISHING : [])],
  ];
  const seconds = config.runner.timeout_seconds;
  const ran = await runCommand(words.map(shellWord).join(' '), {
    cwd: repo.root,
    timeoutSeconds: seconds,
    env: { CLAUDECODE: '', MUSTER_JOB: readOnly ? 'command' : '' },
    mostBytes: MOST_BYTES,
  });
  if (ran.timedOut) return { failure: `${name} did not end in ${seconds} s: raise timeout_seconds under [runner].` };
  if (ran.status === NOT_FOUND) return { failure: `${name} needs \`claude\`, which is not on the PATH: install it.` };
  const reply = replyFrom(ran, ran.status);
  if (reply.failure !== undefined) return { failure: `${name} failed: ${maskSecrets(printable(reply.failure))}` };

  const extras = reply.messages as Extras[];
  const known = extras.flatMap(({ slash_commands = [] }) => slash_commands);
  if (!known.some((each) => each === command.name || each.endsWith(`:${command.name}`))) {
    return {
      failure: `${name} is not installed: commit it under .claude/, or install it for your user.${didYouMean(command.name, known)}`,
    };
  }
  const refused = extras.flatMap(({ permission_denials = [] }) => permission_denials.map(({ tool_name }) => tool_name));
  return { output: maskSecrets(printable(reply.text)).trim(), refusedTools: [...new Set(refused)] };
}
