import type { Flow } from '../../engine/flow.ts';
import type { Workflow } from '../../engine/workflow.ts';
import type { Outcome } from '../../store/runs.ts';
import { refuseUnready, unfinishedEdit } from '../editing/hold-worktree.ts';
import { readRequest, type WorkRequest } from '../plan/read-request.ts';
import { typedText } from '../typed-text.ts';
import { implementNow } from './implement-now.ts';
import type { ImplementOptions } from './implementing.ts';

interface Input {
  /** As the user gave them, to know the same request again. */
  words: string;
  work: WorkRequest;
  options: ImplementOptions;
}

export const implementWorkflow: Workflow<Input> = {
  name: 'implement',
  description: 'plan, code, check and commit a change',
  words: '[text, #issue or plan file...]',
  flags: [
    { usage: '--eco', help: 'start coders on haiku, and raise their model more slowly' },
    { usage: '--pr', help: 'push the branch and open a pull request' },
  ],

  prepare(workspace, request, warn) {
    const { repo } = workspace;
    const words = typedText(request);
    const options = { eco: request.flags.eco === true, pr: request.flags.pr === true };
    const earlier = unfinishedEdit<Input>(workspace, {
      workflow: 'implement',
      lane: repo.root,
      fresh: request.flags.fresh === true,
      // A flag that is left out need not be repeated, but a new one would be ignored.
      serves: (input) =>
        (words === '' || words === input.words) &&
        (input.options.eco || !options.eco) &&
        (input.options.pr || !options.pr),
      warn,
    });
    if (earlier) return earlier;
    refuseUnready(workspace);
    const input = { words, work: readRequest(repo, request), options };
    return { lane: repo.root, branch: repo.currentBranch() ?? 'HEAD', input, resumes: () => false };
  },

  run(flow: Flow, { work, options }: Input): Outcome {
    const { verdict, summary, report, ok } = implementNow(flow, work, options);
    return { verdict, summary: ok ? `${summary}\nNext: /muster:review gives a verdict.` : summary, report, ok };
  },
};
