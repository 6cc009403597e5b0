import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { ROOT } from './claude.ts';
import { cleanEnv } from './repo.ts';
import { replyText } from './script.ts';

export const SERVER = { command: process.execPath, args: [join(ROOT, 'bin', 'muster'), 'mcp'] };

/** The SDK's client, on a real `muster mcp`. With `user`, it can ask: `user(message)` gives accept, decline or cancel. */
export async function withMcp({ cwd, flags = [], env = {}, user = undefined, server = SERVER }, work) {
  const client = new Client({ name: 'test', version: '1' }, { capabilities: user ? { elicitation: {} } : {} });
  if (user) client.setRequestHandler('elicitation/create', ({ params }) => ({ action: user(params.message) }));
  // Anything on standard output that is not a message ends up here.
  const faults = [];
  client.onerror = (error) => faults.push(error);
  await client.connect(
    new StdioClientTransport({ ...server, args: [...server.args, ...flags], cwd, env: cleanEnv(env) }),
  );
  const raw = (name, input = {}) => client.callTool({ name: `muster_${name}`, arguments: input });
  async function call(name, input?) {
    const { isError, content, structuredContent } = await raw(name, input);
    if (isError) throw new Error(content[0].text);
    return structuredContent;
  }
  try {
    await work({ client, call, raw });
  } finally {
    await client.close();
  }
  if (faults.length > 0) throw faults[0];
}

export async function briefOf(call, job) {
  const pages = [];
  for (let offset = 0; offset !== null; ) {
    const { text, next } = await call('brief', { job, offset });
    pages.push(text);
    offset = next;
  }
  return pages.join('');
}

/** Drives a run with tools alone, to its end or its next question. `agent` is as in script.ts. */
export async function driveByTools(call, first, agent = () => undefined) {
  let step = first;
  while (step.step === 'spawn' || step.step === 'exec') {
    for (const { id } of step.jobs ?? []) {
      const job = { id, name: id.slice(id.indexOf('.') + 1), text: await briefOf(call, id) };
      await call('submit', { job: id, report: replyText(job, agent(job)) });
    }
    step = await call(step.step === 'exec' ? 'exec' : 'next', { run: step.run });
  }
  return step;
}
