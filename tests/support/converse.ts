import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { ROOT, startModel } from './claude.ts';
import { parseJson } from './parse-json.ts';

/** One conversation of several turns in the real client. `talk` gets `say`, which gives a prompt's result. */
export async function converse({ cwd, model, args = [] }, talk) {
  require(join(ROOT, 'launcher', 'build.js')).ensureBuilt('cli');
  const server = await startModel(model);
  const streams = ['--input-format', 'stream-json', '--output-format', 'stream-json', '--verbose'];
  const child = spawn('claude', ['-p', ...streams, '--plugin-dir', ROOT, ...args], {
    cwd,
    env: server.env,
    timeout: 280_000,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const closed = once(child, 'close');
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  async function say(content) {
    child.stdin.write(`${JSON.stringify({ type: 'user', message: { role: 'user', content } })}\n`);
    const events = [];
    for (let line = await lines.next(); !line.done; line = await lines.next()) {
      const event = parseJson(line.value);
      if (event?.type === 'result') return { ...event, events };
      events.push(event);
    }
    throw new Error(`The client ended without answering "${content}".`);
  }
  try {
    await talk(say);
  } finally {
    child.kill();
    await closed;
    server.close();
  }
}
