import type { Workflow } from '../../engine/workflow.ts';
import { requireTmux } from '../../tmux/tmux.ts';
import type { Verb } from '../call.ts';
import { BUDGET_FLAGS, checkDriveFlags, finishAndPrint } from '../drive-run.ts';
import { flagsOf } from '../flags.ts';
import { CHECK_FLAGS } from '../output-flags.ts';

/** `muster review` and its kin: the runtime starts the agents itself. */
export function terminalVerb(workflow: Workflow): Verb {
  return {
    name: workflow.name,
    words: workflow.words,
    description: workflow.description,
    flags: [...flagsOf(workflow), ...BUDGET_FLAGS, ...(workflow.name === 'review' ? CHECK_FLAGS : [])],
    run(call) {
      checkDriveFlags(call);
      if (call.request.flags.tmux) requireTmux();
      const first = call.engine.start(workflow, call.request, call.terminalStarter);
      return finishAndPrint(call, workflow.name, first);
    },
  };
}
