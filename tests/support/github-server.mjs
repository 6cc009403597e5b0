// Runs in a worker thread, because the product waits for gh without turning the event loop.
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { workerData } from 'node:worker_threads';
import { answer } from './github-routes.mjs';

const { socket, port, signal, state } = workerData;
const faults = [];

const urlOf = (path) => new URL(path, 'http://api.github.localhost');

function takeFault(line) {
  const fault = faults.find(({ on, times }) => times > 0 && on.test(line));
  if (!fault || fault.skip-- > 0) return undefined;
  fault.times--;
  return fault;
}

const server = createServer(async (incoming, response) => {
  const { method, url } = incoming;
  const raw = await text(incoming);
  const body = raw ? JSON.parse(raw) : undefined;
  const request = { method, url: urlOf(url), body, login: state.login };
  const fault = takeFault(`${method} ${url} ${body?.query ?? ''}`);
  if (fault?.leave === 'pending') answer(state, { ...request, body: { ...body, event: undefined } });
  else if (fault?.leave) answer(state, request);
  const reply = fault ? { ...fault, body: { message: fault.message, errors: fault.errors } } : answer(state, request);
  state.requests.push({ method, path: url, body, status: fault?.drop ? 0 : reply.status });
  if (fault?.drop) return incoming.socket.destroy();
  response.writeHead(reply.status, {
    'content-type': 'application/json; charset=utf-8',
    'x-ratelimit-limit': 5000,
    'x-ratelimit-remaining': Math.max(0, --state.remaining),
    'x-ratelimit-reset': Math.floor(Date.now() / 1000) + 60,
    ...reply.headers,
  });
  response.end(JSON.stringify(reply.body));
});

const CALLS = {
  state: () => state,
  replace: (next) => void Object.assign(state, next),
  fail: (fault) => void faults.push({ times: 1, skip: 0, status: 500, message: 'Server Error', ...fault }),
  api: (method, path, body, login) => answer(state, { method, url: urlOf(path), body, login: login ?? state.login }),
};

server.listen(socket, () => {
  port.on('message', ([name, ...args]) => {
    port.postMessage(CALLS[name](...args));
    Atomics.store(signal, 0, 1);
    Atomics.notify(signal, 0);
  });
});
