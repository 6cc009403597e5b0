// A scripted model that behaves as a well-mannered one would: the main model starts the agents that Muster names,
// and each agent reads its brief and replies with what `agent` returns.
import { readFileSync } from 'node:fs';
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
  return typeof reply === 'string' ? reply : JSON.stringify({ job: job.id, ...plainReport(job), ...reply });
}

/**
 * `agent(job)` also gets `turn` (its replies since reading the brief), `heard` (the latest messages) and `request`.
 * Beside a report it may return API blocks, to call tools, or `{ status }`, to die.
 * `main(step, request)` may return blocks to take over the main model's turn.
 */
export function scriptedModel({ agent = () => undefined, main = () => undefined, background = false } = {}) {
  return async (request) => {
    const [, id, brief] = /Muster job (r\d+\.\S+): read (.+?) and do/.exec(textOf(request.messages[0])) ?? [];
    const heard = latestText(request);
    const steps = stepsIn(heard);
    const isAgent = id && (request.agentId || !request.tools.some(({ name }) => name === 'Agent'));
    if (isAgent) {
      const turn = request.messages.filter(({ role }) => role === 'assistant').length - 1;
      if (turn < 0) return [{ tool: 'Read', input: { file_path: brief } }];
      const job = { ...jobFrom(id, brief), turn, heard, request };
      const reply = await agent(job);
      if (Array.isArray(reply) || typeof reply?.status === 'number') return reply;
      return [typeof reply === 'string' ? reply : `Here is my report.\n\n\`\`\`json\n${replyText(job, reply)}\n\`\`\``];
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
