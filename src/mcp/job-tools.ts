import { existsSync, readFileSync } from 'node:fs';
import * as z from 'zod';
import { submit } from '../cli/verbs/steps.ts';
import { briefPath } from '../engine/brief-path.ts';
import { MusterError } from '../errors.ts';
import { ADDS, READS, type Tool, text, tool } from './tool.ts';

/** Claude Code cuts a tool's result at 25,000 tokens. */
const PAGE_CHARACTERS = 40_000;
const JOB = text("A job's id, from a spawn step, such as r7.security-1.");

export const JOB_TOOLS: Tool[] = [
  tool({
    name: 'muster_brief',
    title: "Read a job's brief",
    description:
      "Read all that a job's agent needs: its role, the code and the shape of its report. While `next` is not null, call again with it as the offset.",
    input: { job: JOB, offset: z.int().min(0).default(0).describe('The character to start at.') },
    annotations: READS,
    run({ job, offset }, desk) {
      const path = desk.open((call) => briefPath(call.runOrLatest(job.split('.')[0]), call.engine.job(job).id));
      if (!existsSync(path))
        throw new MusterError(`${job} has no brief now. muster_next writes one for each job that it lists.`);
      const whole = readFileSync(path, 'utf8');
      if (offset >= whole.length) throw new MusterError(`The brief has ${whole.length} characters. Start before that.`);
      // A page must not end between the halves of one character.
      const page = whole.slice(offset, offset + PAGE_CHARACTERS).replace(/[\ud800-\udbff]$/, '');
      const end = offset + page.length;
      return { job, text: page, next: end < whole.length ? end : null };
    },
  }),
  tool({
    name: 'muster_submit',
    title: "Submit a job's report",
    description:
      "Record an agent's report, or say that the agent died. Give one of `report` and `failed`. A report with faults comes back, for the same agent to correct.",
    input: {
      job: JOB,
      report: z
        .union([z.string(), z.looseObject({})])
        .optional()
        .describe("The agent's whole reply, or the JSON object that ends it."),
      failed: text(
        'Why the agent ended with no report. The job starts once more, and then counts as failed.',
      ).optional(),
    },
    annotations: ADDS,
    async run({ job, report, failed }, desk) {
      if ((report === undefined) === (failed === undefined))
        throw new MusterError('Give either `report` or, if the agent ended with none, `failed`.');
      const input = typeof report === 'string' ? report : JSON.stringify(report);
      const receipt = await desk.use(submit, { words: [job], flags: { failed }, input });
      // The verb's warning is the reason for the refusal.
      return receipt.recorded === false ? { ...receipt, error: desk.warnings.pop() } : receipt;
    },
  }),
];
