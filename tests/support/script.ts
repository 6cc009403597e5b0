// A scripted model that behaves as a well-mannered one would: the main model starts the agents that Muster names,
// and each agent reads its brief and replies with what `agent` returns.
//
// An agent edits by returning `{ write: { 'path': 'content' }, ...reportFields }`, where null deletes the file.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { locateRepository } from '../../src/git/locate.ts';
import { grantOf } from '../../src/store/jobs.ts';
import { Store } from '../../src/store/store.ts';
import { textOf } from './claude.ts';

/** The messages since the model last spoke. */
export function latestText({ messages }) {
  const since = messages.findLastIndex(({ role }) => role === 'assistant') + 1;
  return messages.slice(since).map(textOf).join('\n');
}

export function stepsIn(text) {
  return [...text.matchAll(/\{"step":.*\}/g)].map(([line]) => JSON.parse(line));
}

/** The files whose diff a brief shows. */
export function filesIn(brief) {
  return [...new Set([...brief.matchAll(/^### (".*") \(/gm)].map(([, path]) => JSON.parse(path)))];
}

export function findingsIn(brief) {
  return [...brief.matchAll(/^### (f\d+)$/gm)].map(([, id]) => id);
}

/** The report of an agent that has nothing to add. */
export function plainReport({ name, text }) {
  const each = (move) => ({
    responses: findingsIn(text).map((finding) => ({ finding, move, text: 'Checked in the code.' })),
  });
  if (/(^|\.)lead$/.test(name)) return { summary: 'A small change.' };
  if (/(^|\.)answer-/.test(name)) return { responses: [] };
  if (/(^|\.)skeptic-/.test(name)) return each('UPHOLD');
  if (/(^|\.)defend-/.test(name)) return each('DEFEND');
  return { examined: filesIn(text), findings: [] };
}

/** What `agent` is given for one job. It returns fields to lay over the plain report, or a whole reply as text. */
export function jobFrom(id, brief) {
  return { id, name: id.slice(id.indexOf('.') + 1), brief, text: readFileSync(brief, 'utf8') };
}

export function replyText(job, reply) {
  if (typeof reply === 'string') return reply;
  return JSON.stringify({ job: job.id, ...plainReport(job), ...reply, write: undefined });
}

/** The files that a reply asks to write, by absolute path. A job that only reads has no `cwd`, and uses its run's. */
export function writesOf(job, reply) {
  const cwd = job.cwd ?? resolve(job.brief, '../../../..');
  return Object.entries(reply?.write ?? {}).map(([path, content]) => [resolve(cwd, path), content]);
}

function worktreeOf(id, brief) {
  const store = Store.open(locateRepository(dirname(brief)).commonDir);
  try {
    return grantOf(store.jobs.get(id))?.root;
  } finally {
    store.close();
  }
}

/** The turns in which a model would write these files. The client refuses to overwrite one that was not read. */
function writingTurns(writes) {
  const reads = writes
    .filter(([path, content]) => content !== null && existsSync(path))
    .map(([file_path]) => ({ tool: 'Read', input: { file_path } }));
  const edits = writes.map(([file_path, content]) =>
    content === null
      ? { tool: 'Bash', input: { command: `rm '${file_path}'` } }
      : { tool: 'Write', input: { file_path, content } },
  );
  return [reads, edits].filter((calls) => calls.length > 0);
}

/**
 * `agent(job)` also gets `turn` (its replies since reading the brief), `cwd`, `heard` (the latest messages) and `request`.
 * Beside a report it may return API blocks, to call tools, or `{ status }`, to die.
 * `main(step, request)` may return blocks to take over the main model's turn.
 */
export function scriptedModel({ agent = () => undefined, main = () => undefined, background = false } = {}) {
  // For each job, the turns that its last reply still has to take, and how many such turns it has had.
  const writing = new Map();
  return async (request) => {
    const [, id, brief] = /Muster job (r\d+\.\S+): read (.+?) and do/.exec(textOf(request.messages[0])) ?? [];
    const heard = latestText(request);
    const steps = stepsIn(heard);
    const isAgent = id && (request.agentId || !request.tools.some(({ name }) => name === 'Agent'));
    if (isAgent) {
      const turn = request.messages.filter(({ role }) => role === 'assistant').length - 1;
      if (turn < 0) {
        writing.delete(id);
        return [{ tool: 'Read', input: { file_path: brief } }];
      }
      const { queue, extra } = writing.get(id) ?? { queue: [], extra: 0 };
      if (queue.length > 0) return queue.shift();
      const job = { ...jobFrom(id, brief), cwd: worktreeOf(id, brief), turn: turn - extra, heard, request };
      const reply = await agent(job);
      if (Array.isArray(reply) || typeof reply?.status === 'number') return reply;
      const report =
        typeof reply === 'string' ? reply : `Here is my report.\n\n\`\`\`json\n${replyText(job, reply)}\n\`\`\``;
      const [first, ...rest] = [...writingTurns(writesOf(job, reply)), [report]];
      writing.set(id, { queue: rest, extra: extra + rest.length });
      return first;
    }
    const step = steps.at(-1);
    const own = await main(step, request);
    if (own) return own;
    if (step?.step === 'done') return [`${step.summary}\nReport: ${step.report}`];
    if (step?.step === 'exec') return [{ tool: 'Bash', input: { command: `${step.command} --json` } }];
    if (step?.step !== 'spawn') return ['Waiting.'];
    return step.jobs.map((job) => ({
      tool: 'Agent',
      input: {
        description: job.id,
        subagent_type: job.agent,
        model: job.model,
        prompt: job.prompt,
        ...(!background && { run_in_background: false }),
      },
    }));
  };
}
