// The real Claude Code client against a scripted Messages API on loopback.
//
// A model is a function from a request (the API's body, with `agentId` set for a subagent) to a reply, or to a
// promise of one, which need never resolve. A reply is a list of blocks, where a string is text and
// `{ tool, input }` is a tool call, or it is `{ status: 400 }`, an API error that the client does not retry.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, join, resolve } from 'node:path';
import { json, text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { parseJson } from './parse-json.ts';
import { cleanEnv, tempDir } from './repo.ts';

export const ROOT = resolve(fileURLToPath(import.meta.url), '..', '..', '..');

/** All the text of an API message, tool results included. */
export function textOf(message) {
  const content = message?.content ?? [];
  if (typeof content === 'string') return content;
  return content.map((block) => (block.type === 'text' ? block.text : textOf(block))).join('\n');
}

/** An environment built from nothing, with the real `claude` and the given `node` first on its PATH. */
export function clientEnv(node = process.execPath) {
  const bin = tempDir();
  symlinkSync(node, join(bin, 'node'));
  symlinkSync(join(ROOT, 'tests', 'node_modules', '.bin', 'claude'), join(bin, 'claude'));
  return cleanEnv({
    PATH: `${bin}${delimiter}${process.env.PATH}`,
    TMPDIR: tempDir(),
    CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
    DISABLE_AUTOUPDATER: '1',
  });
}

/** Serves the model. It runs in this process, so start its clients asynchronously. `close` throws what it threw. */
export async function startModel(model) {
  const requests = [];
  const faults = [];
  let serial = 0;
  const nextId = () => ++serial;

  async function answer(incoming, response) {
    if (incoming.url.split('?')[0] !== '/v1/messages') return fail(response, 404);
    const body = await json(incoming).catch(() => undefined);
    // A client that is stopped can hang up in mid-request.
    if (!body) return fail(response, 400);
    const request = { ...body, agentId: incoming.headers['x-claude-code-agent-id'] };
    // Requests without tools are the client's own, such as naming the conversation.
    if (!request.tools?.length) return stream(response, request.model, ['ok'], nextId);
    requests.push(request);
    const reply = await model(request);
    return Array.isArray(reply) ? stream(response, request.model, reply, nextId) : fail(response, reply.status);
  }

  const server = createServer((incoming, response) =>
    answer(incoming, response).catch((error) => {
      faults.push(error);
      if (response.headersSent) response.end();
      else fail(response, 400);
    }),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    env: {
      ...clientEnv(),
      ANTHROPIC_BASE_URL: `http://127.0.0.1:${server.address().port}`,
      ANTHROPIC_API_KEY: 'dummy',
    },
    requests,
    close() {
      server.closeAllConnections();
      server.close();
      if (faults.length > 0) throw faults[0];
    },
  };
}

/** One `claude -p` conversation. With `pluginDir: null`, only the plugins installed in `env.HOME` load. */
export async function runClaude({
  cwd,
  prompt,
  model,
  args = [],
  env = {},
  permissionMode = 'manual',
  pluginDir = ROOT,
  timeoutMs = 100_000,
}) {
  // Hooks never rebuild, and would otherwise run the code of an earlier build.
  if (pluginDir === ROOT) require(join(ROOT, 'launcher', 'build.js')).ensureBuilt('cli');
  const server = await startModel(model);
  try {
    const plugin = pluginDir ? ['--plugin-dir', pluginDir] : [];
    const flags = ['--output-format', 'json', '--permission-mode', permissionMode, ...plugin, ...args];
    const child = spawn('claude', ['-p', prompt, ...flags], {
      cwd,
      env: { ...server.env, ...env },
      timeout: timeoutMs,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
    return { code, stdout, stderr, result: parseJson(stdout), requests: server.requests };
  } finally {
    server.close();
  }
}

function fail(response, status) {
  response.writeHead(status, { 'content-type': 'application/json', 'x-should-retry': 'false' });
  response.end(
    JSON.stringify({ type: 'error', error: { type: 'invalid_request_error', message: 'Scripted failure' } }),
  );
}

function stream(response, model, blocks, nextId) {
  const send = (type, data) => response.write(`event: ${type}\ndata: ${JSON.stringify({ type, ...data })}\n\n`);
  const usage = { input_tokens: 1, output_tokens: 1 };
  response.writeHead(200, { 'content-type': 'text/event-stream' });
  send('message_start', {
    message: { id: `msg_${nextId()}`, type: 'message', role: 'assistant', model, content: [], usage },
  });
  for (const [index, block] of blocks.entries()) {
    if (typeof block === 'string') {
      send('content_block_start', { index, content_block: { type: 'text', text: '' } });
      send('content_block_delta', { index, delta: { type: 'text_delta', text: block } });
    } else {
      const call = { type: 'tool_use', id: `toolu_${nextId()}`, name: block.tool, input: {} };
      send('content_block_start', { index, content_block: call });
      send('content_block_delta', {
        index,
        delta: { type: 'input_json_delta', partial_json: JSON.stringify(block.input) },
      });
    }
    send('content_block_stop', { index });
  }
  const calls = blocks.some((block) => typeof block !== 'string');
  send('message_delta', { delta: { stop_reason: calls ? 'tool_use' : 'end_turn' }, usage });
  send('message_stop', {});
  response.end();
}
