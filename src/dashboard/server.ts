import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { codeOf, isMusterError, MusterError, messageOf } from '../errors.ts';
import { Repository } from '../git/repository.ts';
import { pageHtml } from './html.ts';
import { Routes } from './routes.ts';

const MOST_BODY_BYTES = 64 * 1024;
const HEADERS = {
  'cache-control': 'no-store',
  'referrer-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'DENY',
  'cross-origin-resource-policy': 'same-origin',
};

/** Serves the dashboard on loopback. Port 0 takes a free one. The URL holds the token. */
export async function startDashboard(root: string, port = 0): Promise<{ url: string; close(): Promise<void> }> {
  const routes = new Routes(Repository.open(root));
  const token = randomBytes(24).toString('hex');
  const server = createServer((request, response) => {
    respond(routes, token, request, response).catch((error) => {
      const isBadRequest = isMusterError(error) || error instanceof SyntaxError;
      send(response, isBadRequest ? 400 : 500, { error: messageOf(error) });
    });
  });
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    throw new MusterError(`Cannot listen on port ${port} (${codeOf(error)}). Give another with --port, or none.`);
  }
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/?token=${token}`,
    async close() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
      routes.close();
    },
  };
}

async function respond(
  routes: Routes,
  token: string,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const { pathname, searchParams } = new URL(request.url ?? '/', 'http://127.0.0.1');
  const error = refusal(request, token, searchParams.get('token') ?? '');
  if (error) return send(response, 403, { error });
  if (request.method === 'GET' && pathname === '/') return send(response, 200, pageHtml());
  const gone = new AbortController();
  response.on('close', () => gone.abort());
  let answer: unknown;
  if (request.method === 'GET') answer = await routes.get(pathname, searchParams, gone.signal);
  if (request.method === 'POST') {
    if (!(Number(request.headers['content-length']) <= MOST_BODY_BYTES))
      return send(response, 413, { error: 'A request must state its length, which is 64 KB at most.' });
    answer = routes.post(pathname, await json(request));
  }
  send(response, answer === undefined ? 404 : 200, answer ?? { error: 'There is no such page.' });
}

/** The Host check stops a site that has pointed its own name at this machine. */
function refusal(
  { headers: { host = '', origin }, socket }: IncomingMessage,
  token: string,
  given: string,
): string | undefined {
  if (!['127.0.0.1', 'localhost'].some((name) => host === `${name}:${socket.localPort}`))
    return 'This host is refused.';
  if (origin !== undefined && origin !== `http://${host}`) return 'A request from another site is refused.';
  const [ours, theirs] = [Buffer.from(token), Buffer.from(given)];
  const matches = ours.length === theirs.length && timingSafeEqual(ours, theirs);
  return matches ? undefined : 'The token is missing or wrong. Open the address that `muster dashboard` printed.';
}

function send(response: ServerResponse, status: number, body: unknown): void {
  const isPage = typeof body === 'string';
  response.writeHead(status, {
    ...HEADERS,
    'content-type': `${isPage ? 'text/html' : 'application/json'}; charset=utf-8`,
  });
  response.end(isPage ? body : JSON.stringify(body));
}
