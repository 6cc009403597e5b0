import { loseAttempt, type Receipt, returnNotice } from '../../engine/attempts.ts';
import type { Step } from '../../engine/step.ts';
import { markTold } from '../../engine/told.ts';
import type { Workflow } from '../../engine/workflow.ts';
import { MusterError } from '../../errors.ts';
import { instruction } from '../../hooks/present-step.ts';
import { isSettled } from '../../store/jobs.ts';
import { printable } from '../../text/printable.ts';
import type { Call, Verb } from '../call.ts';
import { flagsOf } from '../flags.ts';
import { stepText } from '../step-text.ts';

export function printStep(call: Call, step: Step): undefined {
  const { session } = call.starter;
  if (session) markTold(call.store, session, step);
  // A conversation's model is told what to do with the step, so that no command need repeat it.
  call.print(session ? { ...step, instruction: instruction(step) } : step, () => stepText(step));
}

export function startVerb(workflow: Workflow): Verb {
  return {
    name: `start ${workflow.name}`,
    words: workflow.words,
    description: workflow.description,
    flags: flagsOf(workflow),
    run: (call) => printStep(call, call.engine.start(workflow, call.request, call.starter)),
  };
}

export const next: Verb = {
  name: 'next',
  words: '[run]',
  description: "print a run's current step",
  run(call) {
    const run = call.runOrLatest(call.request.words[0]);
    const { session, home } = call.starter;
    if (session && run.status === 'running' && run.session !== session) call.engine.takeOver(run, home, session);
    return printStep(call, call.engine.next(run.id));
  },
};

export const submit: Verb = {
  name: 'submit',
  words: '<job>',
  description: "record an agent's report, read from standard input",
  flags: [{ usage: '--failed <reason>', help: 'say instead that the agent ended with no report' }],
  async run(call) {
    const { engine } = call;
    const job = engine.job(call.request.words[0] as string);
    const reason = call.flag('failed');
    if (reason !== undefined) {
      loseAttempt(call.store, job, reason);
      return call.print({ job: job.id, state: engine.job(job.id).state }, () => aftermath(call, job.id));
    }
    const receipt = engine.submit(job.id, await call.input('a report'));
    const faults = 'faults' in receipt ? receipt.faults : [];
    const recorded = receipt.status === 'recorded' || (receipt.status === 'late' && receipt.state === 'done');
    // The last report may end the run, and `show` should then say so.
    if (call.store.jobs.ofRun(job.run).every(isSettled)) engine.next(job.run);
    const text = printable(receiptText(call, job.id, receipt));
    if (!recorded) call.warn(text);
    if (recorded || call.json)
      call.print({ job: job.id, recorded, state: engine.job(job.id).state, faults }, () => text);
    return recorded ? 0 : 1;
  },
};

function aftermath(call: Call, id: string): string {
  const { state, run } = call.engine.job(id);
  if (call.engine.run(run).status === 'abandoned') return `${run} was abandoned, so ${id} takes no report.`;
  if (state === 'done') return `${id} already has a report, which is kept.`;
  return state === 'failed' ? `${id} has failed.` : `${id} starts once more.`;
}

function receiptText(call: Call, id: string, receipt: Receipt): string {
  if (receipt.status === 'recorded') return `Recorded ${id}.`;
  if (receipt.status === 'returned') return returnNotice(receipt.faults);
  return [...(receipt.status === 'lost' ? receipt.faults : []), aftermath(call, id)].join('\n');
}

export const exec: Verb = {
  name: 'exec',
  words: '[run]',
  description: "run the commands of a run's exec step",
  async run(call) {
    const { id } = call.runOrLatest(call.request.words[0]);
    await call.engine.execute(id);
    return printStep(call, call.engine.next(id));
  },
};

export const answer: Verb = {
  name: 'answer',
  words: '<run> <option...>',
  description: "answer a run's question",
  run(call) {
    const [run = '', ...words] = call.request.words;
    call.engine.answer(run, words.join(' '));
    return printStep(call, call.engine.next(run));
  },
};

export const abandon: Verb = {
  name: 'abandon',
  words: '[run]',
  description: 'give up an unfinished run',
  run(call) {
    const { id, status } = call.runOrLatest(call.request.words[0]);
    if (status !== 'running') throw new MusterError(`${id} has already ended. \`muster history\` lists the runs.`);
    call.engine.abandon(id, 'it was called off');
    return printStep(call, call.engine.next(id));
  },
};
