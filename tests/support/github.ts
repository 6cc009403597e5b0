import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { onTestFinished, vi } from 'vitest';
import { cleanEnv, repoAt, tempDir } from './repo.ts';

/**
 * A GitHub on a unix socket for the real `gh`, with a bare repository behind it. Call it inside a test.
 * It becomes `repo`'s origin and gets `main`. This process reaches it until the test ends; give `env` to others.
 * A `login` that ends in "[bot]" cannot read /user, as in GitHub Actions.
 */
export function startGitHub(repo, { repository = 'acme/shop', login = 'me' } = {}) {
  const bare = repoAt(tempDir());
  bare.git('init', '-q', '--bare', '-b', 'main');
  const url = `https://github.localhost/${repository}.git`;
  const connect = (clone) => {
    clone.git('config', `url.${bare.dir}.insteadOf`, url);
    clone.git('remote', 'add', 'origin', url);
    return clone;
  };
  connect(repo).git('push', '-q', '-u', 'origin', 'main');

  const env = cleanEnv({ GH_HOST: 'github.localhost', GH_TOKEN: 'dummy', GH_NO_UPDATE_NOTIFIER: '1' });
  env.GH_CONFIG_DIR = join(env.HOME, '.config', 'gh');
  const socket = join(env.HOME, 'github.sock');
  mkdirSync(env.GH_CONFIG_DIR, { recursive: true });
  writeFileSync(join(env.GH_CONFIG_DIR, 'config.yml'), `http_unix_socket: ${socket}\n`);
  for (const name of Object.keys(process.env)) vi.stubEnv(name, undefined);
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);

  const lists = { pulls: [], issues: [], reviews: [], comments: [], issueComments: [], releases: [], requests: [] };
  const state = { ...lists, bare: bare.dir, repository, login, lastId: 1000, remaining: 5000 };
  const { port1, port2 } = new MessageChannel();
  const signal = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(join(import.meta.dirname, 'github-server.mjs'), {
    workerData: { socket, port: port2, signal, state },
    transferList: [port2],
    execArgv: [],
  });
  onTestFinished(async () => {
    vi.unstubAllEnvs();
    await worker.terminate();
  });
  const call = (...message) => {
    Atomics.store(signal, 0, 0);
    port1.postMessage(message);
    if (Atomics.wait(signal, 0, 0, 60_000) === 'timed-out') throw new Error('The GitHub server did not answer.');
    return receiveMessageOnPort(port1).message;
  };
  call('state');

  const github = {
    env,
    /** Only what gh needs, to lay over the environment of the real client. */
    ghEnv: Object.fromEntries(Object.entries(env).filter(([name]) => name.startsWith('GH_'))),
    bare,
    repository,
    /** Makes this the origin of another repository. */
    connect,
    /** A copy of `{pulls, issues, reviews, comments, issueComments, releases, requests, login, remaining}`. */
    state: () => call('state'),
    edit(change) {
      const next = call('state');
      change(next);
      call('replace', next);
    },
    /** Acts as `login` without gh. A path with no leading slash is under the repository. Throws on a refusal. */
    api(method, path, body?, login?) {
      const reply = call('api', method, path.startsWith('/') ? path : `/repos/${repository}/${path}`, body, login);
      if (reply.status >= 400) throw new Error(`${reply.status} ${JSON.stringify(reply.body)}`);
      return reply.body;
    },
    /** Pushes a branch of `from` and opens its pull request. With `fork` ("them/shop"), only the pull ref gets it. */
    openPull({ from = repo, head = from.git('branch', '--show-current'), author = 'author', ...rest } = {}) {
      const { pulls, issues } = github.state();
      const number = rest.number ?? Math.max(0, ...[...pulls, ...issues].map((it) => it.number)) + 1;
      if (rest.fork) from.git('push', '-q', bare.dir, `${head}:refs/pull/${number}/head`);
      else from.git('push', '-q', '-u', 'origin', head);
      return github.api('POST', 'pulls', { title: 'A change', base: 'main', head, ...rest, number }, author);
    },
    /**
     * Spoils the next requests whose "METHOD /path graphql-query" matches `on`, after letting `skip` pass, `times` times:
     * with `{status, message, errors, headers}`, or `{drop: true}`. `leave: true` carries the request out first, and
     * `leave: 'pending'` leaves a pending review.
     */
    fail: (on, fault) => call('fail', { on, ...fault }),
    /** The requests through gh that asked for a change. */
    writes: () =>
      github
        .state()
        .requests.filter(({ method, body }) => method !== 'GET' && (!body?.query || /^\s*mutation/.test(body.query))),
  };
  return github;
}
