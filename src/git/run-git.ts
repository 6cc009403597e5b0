import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { codeOf, MusterError } from '../errors.ts';

export interface GitOptions {
  input?: string | Buffer;
  env?: Record<string, string>;
  /** Past this many bytes git is stopped, and `TooMuchOutput` is thrown. */
  mostOutput?: number;
}

export class TooMuchOutput extends MusterError {
  constructor() {
    super('The change is too large to read at once: split it, or limit it to some paths.');
  }
}

export interface GitResult {
  /** Null when a signal ended git. */
  status: number | null;
  stdout: Buffer;
  stderr: string;
}

/** Git sets several of these for its hooks. Inherited, they aim a command elsewhere or change its output. */
const NOT_INHERITED = new RegExp(
  `^GIT_(${[
    'DIR|COMMON_DIR|WORK_TREE|IMPLICIT_WORK_TREE|INDEX_FILE|PREFIX|NAMESPACE|CONFIG|CEILING_DIRECTORIES',
    'OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES|QUARANTINE_PATH|GRAFT_FILE|SHALLOW_FILE|REPLACE_REF_BASE',
    'EXTERNAL_DIFF|DIFF_OPTS|ATTR_SOURCE|\\w+_PATHSPECS|TRACE\\w*',
  ].join('|')})$`,
);

const FIXED = {
  GIT_OPTIONAL_LOCKS: '0',
  GIT_TERMINAL_PROMPT: '0',
  GCM_INTERACTIVE: 'never',
  GIT_EDITOR: 'true',
  // English messages, without changing the locale that the user's git hooks run in.
  LANGUAGE: 'en',
};

/** The one place that starts git. It throws only if git could not run. */
export function runGit(cwd: string, args: readonly string[], options: GitOptions = {}): GitResult {
  const inherited = Object.entries(process.env).filter(([name]) => !NOT_INHERITED.test(name));
  const { error, status, stdout, stderr } = spawnSync('git', args, {
    cwd,
    env: { ...Object.fromEntries(inherited), ...FIXED, ...options.env },
    input: options.input,
    maxBuffer: options.mostOutput ?? Number.POSITIVE_INFINITY,
    windowsHide: true,
  });
  // EPIPE means that git ended before it read its input, and its own message says why.
  if (error === undefined || codeOf(error) === 'EPIPE') return { status, stdout, stderr: stderr.toString() };
  if (codeOf(error) === 'ENOBUFS') throw new TooMuchOutput();
  if (!existsSync(cwd)) throw new MusterError(`The folder ${cwd} no longer exists: run Muster from one that does.`);
  if (codeOf(error) === 'ENOENT') throw new MusterError('git was not found: install it, or add it to your PATH.');
  throw new MusterError(`git could not be started (${error.message}): check that \`git status\` works in ${cwd}.`);
}

/** Git's own reason for a failure, on one line. */
export function reasonOf({ status, stdout, stderr }: GitResult): string {
  const lines = (stderr.trim() || stdout.toString('utf8', 0, 2000)).split('\n').filter((line) => line.trim() !== '');
  const errors = lines.filter((line) => /^(fatal|error): /.test(line));
  const reasons = (errors.length > 0 ? errors : lines).slice(0, 4).map((line) => line.replace(/^(fatal|error): /, ''));
  return reasons.join('; ').replace(/\.$/, '') || (status === null ? 'it was interrupted' : `exit status ${status}`);
}
