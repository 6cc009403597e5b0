import { spawnSync } from 'node:child_process';
import { codeOf, MusterError } from '../errors.ts';
import { pause } from '../store/pause.ts';
import { clip } from '../text/clip.ts';
import { count } from '../text/count.ts';
import { localTime } from '../text/local-time.ts';
import { oneLine } from '../text/printable.ts';
import { githubHost } from './host.ts';
import {
  complaintOf,
  faultsOf,
  isLoggedOut,
  isRateLimited,
  parseReply,
  type Quota,
  quotaOf,
  type Reply,
  waitAskedBy,
} from './reply.ts';

const WRITE_GAP = 1000;
const FIRST_BACKOFF = 60_000;
/** For one request, all its waits together. */
const LONGEST_WAIT = 125_000;
const MOST_TRIES = 3;
const FEW_REQUESTS = 20;
const SLOWEST_PACE = 5000;
const TIMEOUT = 60_000;

/** These make `gh` colour, page or annotate its output. */
const NOT_INHERITED = /^(GH_FORCE_TTY|CLICOLOR_FORCE|GH_DEBUG|DEBUG|GH_PAGER|PAGER)$/;
const FIXED = { NO_COLOR: '1', GH_PROMPT_DISABLED: '1', GH_NO_UPDATE_NOTIFIER: '1' };

/** After 'connection', which covers a 5xx too, a write may or may not have happened. */
export class GitHubError extends MusterError {
  constructor(
    readonly kind: 'rate-limit' | 'rejected' | 'not-found' | 'auth' | 'connection' | 'other',
    message: string,
  ) {
    super(message);
  }
}

export interface GitHubOptions {
  sleep?(ms: number): void;
  warn?(message: string): void;
}

interface Call {
  method: string;
  path: string;
  body?: unknown;
  writes: boolean;
}

/** Every request but `checkLogin`'s. Paths are as in "repos/owner/name/pulls", with their query values encoded. */
export class GitHub {
  private readonly sleep: (ms: number) => void;
  private readonly warn: (message: string) => void;
  /** REST and GraphQL are metered apart. */
  private readonly quotas = new Map<'rest' | 'graphql', Quota | null>();
  private lastWrite = 0;
  private slowed = false;

  constructor(
    private readonly cwd: string,
    options: GitHubOptions = {},
  ) {
    this.sleep = options.sleep ?? pause;
    this.warn = options.warn ?? (() => undefined);
  }

  get<T>(path: string): T {
    return this.request({ method: 'GET', path, writes: false }).body as T;
  }

  /** Every page of a list. */
  list<T>(path: string): T[] {
    const items: T[] = [];
    for (let page = 1; ; page++) {
      const paged = `${path}${path.includes('?') ? '&' : '?'}per_page=100&page=${page}`;
      const { body, headers } = this.request({ method: 'GET', path: paged, writes: false });
      if (!Array.isArray(body)) throw new GitHubError('other', `GitHub's answer for ${path} is not a list: try again.`);
      items.push(...body);
      if (body.length === 0 || !headers.get('link')?.includes('rel="next"')) return items;
    }
  }

  write<T>(method: 'POST' | 'PATCH' | 'DELETE', path: string, body?: unknown): T {
    return this.request({ method, path, body, writes: true }).body as T;
  }

  /** The answer's `data`. A mutation is a write. */
  graphql<T>(query: string, variables: Record<string, unknown> = {}): T {
    const writes = /^\s*mutation\b/.test(query);
    return (this.request({ method: 'POST', path: 'graphql', body: { query, variables }, writes }).body as { data: T })
      .data;
  }

  private request(call: Call): Reply {
    const meter = call.path === 'graphql' ? 'graphql' : 'rest';
    this.spare(this.quotas.get(meter));
    let waited = 0;
    for (let tries = 1; ; tries++) {
      const early = this.lastWrite + WRITE_GAP - Date.now();
      if (call.writes && early > 0) this.sleep(Math.min(early, WRITE_GAP));
      const { reply, stderr } = this.send(call);
      if (call.writes) this.lastWrite = Date.now();
      if (reply) this.quotas.set(meter, quotaOf(reply));

      if (reply && isRateLimited(reply)) {
        // GitHub did nothing with this request, so even a write may go again.
        const wait = Math.max(1000, waitAskedBy(reply) ?? FIRST_BACKOFF * 2 ** (tries - 1));
        waited += wait;
        if (tries === MOST_TRIES || waited > LONGEST_WAIT) throw limitReached(wait);
        this.waitOutLimit(wait);
      } else if (!reply || reply.status >= 500 || (reply.status < 300 && reply.body === undefined)) {
        if (call.writes || tries === MOST_TRIES) throw noAnswer(call, reply, stderr);
        this.sleep(1000 * tries);
      } else if (reply.status >= 300 || (meter === 'graphql' && faultsOf(reply).length > 0)) {
        throw refusal(call, reply);
      } else return reply;
    }
  }

  /** Spreads the last few requests over the time until the limit resets. */
  private spare(quota: Quota | null | undefined): void {
    const untilReset = (quota?.resetsAt ?? 0) - Date.now();
    if (!quota || quota.remaining > FEW_REQUESTS || untilReset <= 0) return;
    if (quota.remaining === 0) {
      if (untilReset > LONGEST_WAIT) throw limitReached(untilReset);
      this.waitOutLimit(untilReset + 1000);
      return;
    }
    if (!this.slowed) this.warn(`GitHub allows only ${count(quota.remaining, 'more request')} for now: slowing down.`);
    this.slowed = true;
    this.sleep(Math.min(SLOWEST_PACE, Math.ceil(untilReset / quota.remaining)));
  }

  private waitOutLimit(wait: number): void {
    this.warn(`GitHub's rate limit was reached: waiting ${count(Math.ceil(wait / 1000), 'second')}.`);
    this.sleep(wait);
  }

  private send({ method, path, body }: Call): { reply: Reply | null; stderr: string } {
    const input = body === undefined ? undefined : JSON.stringify(body);
    const args = ['api', '-i', '--hostname', githubHost(), '--method', method, ...(input ? ['--input', '-'] : [])];
    const inherited = Object.entries(process.env).filter(([name]) => !NOT_INHERITED.test(name));
    const { error, status, stdout, stderr } = spawnSync('gh', [...args, '--', path], {
      cwd: this.cwd,
      env: { ...Object.fromEntries(inherited), ...FIXED },
      input,
      encoding: 'utf8',
      maxBuffer: Number.POSITIVE_INFINITY,
      timeout: TIMEOUT,
      windowsHide: true,
    });
    if (codeOf(error) === 'ETIMEDOUT') return { reply: null, stderr: 'it timed out' };
    if (error && codeOf(error) !== 'EPIPE') {
      const why = codeOf(error) === 'ENOENT' ? 'was not found' : `could not be started (${error.message})`;
      throw new GitHubError(
        'other',
        `The GitHub CLI, gh, ${why}: install it from https://cli.github.com, then run \`gh auth login\`.`,
      );
    }
    const reply = parseReply(stdout);
    if (!reply && isLoggedOut(status, stderr)) {
      throw new GitHubError('auth', `gh is not logged in to ${githubHost()}: run \`gh auth login\`, or set GH_TOKEN.`);
    }
    return { reply, stderr };
  }
}

function limitReached(wait: number): GitHubError {
  // The time is shown to the minute, so it is rounded up.
  const when = localTime(Date.now() + wait + 59_999);
  return new GitHubError('rate-limit', `GitHub's rate limit was reached: try again at ${when}.`);
}

function noAnswer({ writes }: Call, reply: Reply | null, stderr: string): GitHubError {
  const why = reply && reply.status >= 500 ? `HTTP ${reply.status}` : clip(oneLine(stderr), 300) || 'it was cut short';
  const fate = writes ? ', so the last change may or may not have been made' : '';
  return new GitHubError('connection', `GitHub gave no answer (${why})${fate}: check your connection and try again.`);
}

function refusal({ method, path }: Call, reply: Reply): GitHubError {
  const is = (status: number, type: string): boolean =>
    reply.status === status || faultsOf(reply).some((fault) => fault.type === type);
  const what = `${path === 'graphql' ? 'a GraphQL request' : `${method} ${path.split('?')[0]}`} (${complaintOf(reply)})`;
  if (reply.status === 401) {
    return new GitHubError('auth', `GitHub refused gh's token (${complaintOf(reply)}): run \`gh auth login\`.`);
  }
  if (is(403, 'FORBIDDEN')) {
    return new GitHubError('auth', `GitHub forbids ${what}: check your account's rights with \`gh auth status\`.`);
  }
  if (is(404, 'NOT_FOUND') || reply.status === 410) {
    return new GitHubError('not-found', `GitHub found nothing for ${what}: check the name, and \`gh auth status\`.`);
  }
  return new GitHubError(is(422, 'UNPROCESSABLE') ? 'rejected' : 'other', `GitHub rejected ${what}.`);
}
