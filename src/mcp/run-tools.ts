import { resolve } from 'node:path';
import * as z from 'zod';
import type { Verb } from '../cli/call.ts';
import { parseSlashCommand } from '../cli/flags.ts';
import { abandon, answer, exec, next, startVerb } from '../cli/verbs/steps.ts';
import type { Step } from '../engine/step.ts';
import type { Request, Workflow } from '../engine/workflow.ts';
import { MusterError } from '../errors.ts';
import { locateRepository } from '../git/locate.ts';
import { Repository } from '../git/repository.ts';
import { textOf } from '../hooks/protocol.ts';
import { WORKFLOWS } from '../workflows/catalog.ts';
import { councilWorkflow } from '../workflows/council/workflow.ts';
import type { Desk, Json } from './desk.ts';
import { instructed } from './instruction.ts';
import { outsideFiles } from './outside-files.ts';
import { ACTS, ADDS, DECIDES, type Tool, text, tool } from './tool.ts';
import { mayAnswerUnasked } from './unasked-answers.ts';

export const RUN = text("A run's id, such as r7. The default is this worktree's latest.").optional();

async function stepOf(desk: Desk, verb: Verb, request: Partial<Request>): Promise<Json> {
  return instructed(await desk.use<Step>(verb, request), desk);
}

function onRun(verb: Verb): (input: { run?: string | undefined }, desk: Desk) => Promise<Json> {
  return ({ run }, desk) => stepOf(desk, verb, { words: run ? [run] : [] });
}

interface Start {
  workflow: Workflow;
  request: Request;
  folder: string;
}

function startOf(input: { workflow: string; arguments: string }, { cwd }: Desk): Start {
  const workflow = WORKFLOWS.find(({ name }) => name === input.workflow) as Workflow;
  const request = parseSlashCommand(workflow, input.arguments, cwd);
  const folder = resolve(cwd, textOf(request.flags.path));
  if (locateRepository(folder)?.commonDir === locateRepository(cwd)?.commonDir) return { workflow, request, folder };
  throw new MusterError(`${folder} is not in the repository that this server works in. Start a server there.`);
}

/** What a workflow reads goes into its briefs, which a client with no file access of its own can fetch. */
function objectionToReading({ request, folder }: Start): string | undefined {
  const files = outsideFiles(Repository.open(folder), request);
  if (files.length === 0) return undefined;
  return `This reads ${files.join(', ')}, outside the worktrees of this repository. That is the user's to allow.`;
}

export const RUN_TOOLS: Tool[] = [
  tool({
    name: 'muster_start',
    title: 'Start a run',
    description: [
      "Start a workflow, or resume its unfinished run, and get its step. Follow each step's instruction until `done`.",
      ...WORKFLOWS.map(({ name, words, description }) => `${`${name} ${words}`.trim()}: ${description}`),
    ].join('\n'),
    input: {
      workflow: z.enum(WORKFLOWS.map(({ name }) => name)),
      arguments: z
        .string()
        .default('')
        .describe('As typed after the slash command, such as "--quick --base main". "--help" lists the options.'),
    },
    annotations: ACTS,
    objection: (input, desk) => objectionToReading(startOf(input, desk)),
    explain: (input) => `muster ${input.workflow} ${input.arguments}`,
    run(input, desk) {
      const { workflow, request } = startOf(input, desk);
      return stepOf(desk, startVerb(workflow), request);
    },
  }),
  tool({
    name: 'muster_council',
    title: 'Convene the council',
    description:
      'Get five independent diagnoses of a failure that resists fixing, ranked. It starts a run, and gives its first step.',
    input: {
      problem: text("What fails, and what was tried. The default is the open task's failing gates.").optional(),
    },
    annotations: ADDS,
    run: ({ problem }, desk) => stepOf(desk, startVerb(councilWorkflow), { words: problem ? [problem] : [] }),
  }),
  tool({
    name: 'muster_next',
    title: "Get a run's step",
    description:
      'Move a run on, and get its step: spawn, wait, exec, ask or done. Safe to repeat. A job is listed until it is submitted.',
    input: { run: RUN },
    annotations: { ...ADDS, idempotentHint: true },
    run: onRun(next),
  }),
  tool({
    name: 'muster_exec',
    title: "Run a step's commands",
    description: "Do what a run's exec step describes, such as the project's tests, and get the next step.",
    input: { run: RUN },
    annotations: ACTS,
    run: onRun(exec),
  }),
  tool({
    name: 'muster_answer',
    title: "Give the user's answer",
    description: "Give the user's answer to a run's ask step, and get the next step. Never answer for them.",
    input: {
      run: text("The run's id, such as r7."),
      answer: text("One of the step's options or, where the step is open, the user's own words."),
    },
    annotations: DECIDES,
    explain(input, desk) {
      const step = desk.open((call) => call.engine.next(call.runOrLatest(input.run).id));
      if (step.step === 'ask') return `${step.question}\nAnswer: ${input.answer}`;
      throw new MusterError(
        `${input.run} is not asking anything. Call muster_next with run ${input.run} to see its step.`,
      );
    },
    goesUnasked: (input, desk) =>
      desk.open((call) => mayAnswerUnasked(call.engine, call.runOrLatest(input.run).id, input.answer)),
    run: (input, desk) => stepOf(desk, answer, { words: [input.run, input.answer] }),
  }),
  tool({
    name: 'muster_abandon',
    title: 'Abandon a run',
    description: 'Give up an unfinished run that the user has called off. It cannot be resumed.',
    input: { run: RUN },
    annotations: DECIDES,
    run: onRun(abandon),
  }),
];
