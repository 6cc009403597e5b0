import { spawnSync } from 'node:child_process';
import { codeOf } from '../errors.ts';
import { githubHost } from './host.ts';
import { isLoggedOut, parseReply } from './reply.ts';

const TIMEOUT_SECONDS = 5;
const PLAIN = { NO_COLOR: '1', CLICOLOR_FORCE: '', GH_FORCE_TTY: '', GH_NO_UPDATE_NOTIFIER: '1' };

/** Asks GitHub once who `gh` is. Unlike the client it never retries, so that being offline costs a few seconds at most. */
export function checkLogin(): { account: string } | { fault: string } {
  const host = githubHost();
  const { error, status, stdout, stderr } = spawnSync('gh', ['api', '-i', '--hostname', host, 'user'], {
    env: { ...process.env, ...PLAIN },
    encoding: 'utf8',
    timeout: TIMEOUT_SECONDS * 1000,
    killSignal: 'SIGKILL',
    windowsHide: true,
  });
  if (error && codeOf(error) !== 'ETIMEDOUT') {
    return { fault: 'gh is not on the PATH. Install it from https://cli.github.com, then run `gh auth login`.' };
  }
  const reply = parseReply(stdout);
  if (reply?.status === 401) return { fault: `${host} does not accept gh's login. Run \`gh auth login\`.` };
  // An app's token, such as that of GitHub Actions, may not read /user.
  if (reply?.status === 200 || reply?.status === 403) {
    const login = (reply.body as { login?: string } | undefined)?.login;
    return { account: `logged in to ${host}${login ? ` as ${login}` : ''}` };
  }
  return !reply && isLoggedOut(status, stderr)
    ? { fault: `gh is not logged in to ${host}. Run \`gh auth login\`, or set GH_TOKEN.` }
    : { fault: `${host} gave gh no answer. Check your connection, then \`gh auth status\`.` };
}
