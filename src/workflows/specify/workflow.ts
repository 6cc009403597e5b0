import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { Flow } from '../../engine/flow.ts';
import type { Workflow } from '../../engine/workflow.ts';
import { MusterError } from '../../errors.ts';
import { GitHub, GitHubError } from '../../github/client.ts';
import { repositoryOf } from '../../github/remote.ts';
import type { Outcome } from '../../store/runs.ts';
import { oneLine } from '../../text/printable.ts';
import { writeDatedFile } from '../plan/dated-file.ts';
import { explore } from '../plan/explore.ts';
import { type DesignInput, prepareDesign } from '../plan/prepare-design.ts';
import { draftSpecification } from './draft-specification.ts';
import { interview } from './interview.ts';
import { postSpecification } from './post-specification.ts';
import { type Specification, sizeOf, specificationFile } from './specification.ts';

interface Input extends DesignInput {
  /** The repository, as "owner/name", that gets the issue. */
  postTo?: string;
}

export const specifyWorkflow: Workflow<Input> = {
  name: 'specify',
  description: 'turn an idea into requirements and acceptance criteria',
  words: '[text, #issue or file...]',
  flags: [{ usage: '--post', help: 'open a GitHub issue with the result' }],

  prepare({ repo }, request, warn) {
    const postTo = request.flags.post ? repositoryOf(repo).repository : undefined;
    const prepared = prepareDesign(repo, request, warn);
    return {
      ...prepared,
      input: { ...prepared.input, postTo },
      resumes: (earlier) => prepared.resumes(earlier) && earlier.postTo === postTo,
    };
  },

  run(flow, { request: { text }, config, date, postTo }) {
    const explored = explore(flow, config, text);
    if ('failure' in explored) return failed(explored.failure);
    const ground = { config, text, exploration: explored.exploration };
    const asked = interview(flow, ground);
    if ('failure' in asked) return failed(asked.failure);
    const { choices } = asked;
    const draft = draftSpecification(flow, ground, choices);
    if (!draft?.report) {
      const answers = choices.filter(({ assumed }) => !assumed).map((each) => `  - ${each.question} ${each.answer}`);
      const kept = answers.length > 0 ? ['Your answers, to add to the request:', ...answers] : [];
      return failed([`The agent that writes it failed (${draft?.failure}).`, ...kept].join('\n'));
    }

    const spec = { ...draft.report, choices, unexplored: ground.exploration.unanswered.map(oneLine) };
    const name = { date, title: spec.title, ending: '.spec.md' };
    const path = flow.once('file', () => writeDatedFile(flow.repo, config, name, specificationFile(spec)));
    const issue = postTo === undefined ? undefined : post(flow, postTo, spec, path);

    const notes = [
      ...choices.filter(({ assumed }) => assumed).map(({ question, answer }) => `Assumed: ${question} ${answer}`),
      ...spec.assumptions.map((assumption) => `Assumed: ${assumption}`),
      ...spec.unexplored.map((question) => `No explorer answered: ${question}`),
    ];
    const summary = [
      `Specified "${spec.title}": ${sizeOf(spec)}.`,
      ...notes.map((note) => `  - ${note}`),
      ...(issue ? [`Opened issue #${issue.number}: ${issue.url}`] : []),
      `Next: run /muster:implement ${issue ? `#${issue.number}` : path}, and later /muster:review --spec ${path}`,
    ];
    const report = join(flow.repo.root, path);
    return { verdict: null, summary: summary.join('\n'), report, ok: spec.unexplored.length === 0 };
  },
};

function post(flow: Flow, repository: string, spec: Specification, path: string): { number: number; url: string } {
  const key = flow.once('issue-key', () => randomUUID());
  return flow.exec('issue', `open an issue in ${repository}`, () => {
    try {
      return postSpecification(new GitHub(flow.repo.root), repository, spec, key);
    } catch (error) {
      if (!(error instanceof GitHubError)) throw error;
      throw new MusterError(`${error.message} The specification is in ${path}, and the same command posts it once.`);
    }
  });
}

function failed(why: string): Outcome {
  const summary = `No specification was written. ${why}\nNext: run /muster:specify again.`;
  return { verdict: null, summary, report: null, ok: false };
}
