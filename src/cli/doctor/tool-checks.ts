import { spawnSync } from 'node:child_process';
import { CLIENT_MISSING } from '../../engine/runner/claude.ts';
import { codeOf, MusterError } from '../../errors.ts';
import { checkLogin } from '../../github/check-login.ts';
import { prepareSqlite } from '../../store/build-sqlite.ts';
import type { Check } from './check.ts';

const OLDEST_NODE = 20;
const OLDEST_GIT = '2.31';
const OLDEST_GIT_FOR_GOALS = '2.38';
const TIMEOUT_SECONDS = 20;

/** Undefined for a program that cannot be started. */
function output(command: string, args: string[]): { ok: boolean; text: string } | undefined {
  const options = { encoding: 'utf8', timeout: TIMEOUT_SECONDS * 1000, killSignal: 'SIGKILL' } as const;
  const { error, status, stdout } = spawnSync(command, args, options);
  if (codeOf(error) === 'ETIMEDOUT') {
    throw new MusterError(`\`${command} ${args.join(' ')}\` took over ${TIMEOUT_SECONDS} s. Run it to see why.`);
  }
  return error ? undefined : { ok: status === 0, text: stdout.trim() };
}

/** What Muster needs of the machine. */
export const TOOL_CHECKS: Record<string, Check> = {
  node() {
    if (Number.parseInt(process.versions.node, 10) >= OLDEST_NODE) return process.versions.node;
    throw new MusterError(`Node ${process.versions.node} is too old. Install Node ${OLDEST_NODE} or later.`);
  },
  git() {
    const version = /\d+\.\d+(\.\d+)?/.exec(output('git', ['--version'])?.text ?? '')?.[0];
    const fix = `Install git ${OLDEST_GIT_FOR_GOALS} or later.`;
    if (!version) throw new MusterError(`git is not on the PATH. ${fix}`);
    const isBefore = (oldest: string): boolean => version.localeCompare(oldest, 'en', { numeric: true }) < 0;
    if (isBefore(OLDEST_GIT)) throw new MusterError(`git ${version} is too old: Muster needs ${OLDEST_GIT}. ${fix}`);
    return isBefore(OLDEST_GIT_FOR_GOALS) ? { warning: `git ${version} serves for all but goals. ${fix}` } : version;
  },
  sqlite(call) {
    prepareSqlite(call.warn);
    return 'the binding loads';
  },
  claude() {
    const version = output('claude', ['--version']);
    if (!version) throw new MusterError(CLIENT_MISSING);
    if (!version.ok) throw new MusterError('`claude --version` fails. Install Claude Code again.');
    if (output('claude', ['auth', 'status'])?.ok) return version.text;
    throw new MusterError(`${version.text} is not logged in. Run \`claude auth login\`.`);
  },
  gh() {
    const login = checkLogin();
    return 'account' in login ? login.account : { warning: `${login.fault} Only work with GitHub needs it.` };
  },
};
