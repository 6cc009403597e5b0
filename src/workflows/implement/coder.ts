import type { Config } from '../../config/schema.ts';
import { bullets, composeBrief, quoted, type Section } from '../../context/brief.ts';
import { loadPersonas } from '../../context/personas.ts';
import type { JobSpec, Workspace } from '../../engine/workflow.ts';
import { describeGates } from '../../gates/compare-gates.ts';
import type { Repository } from '../../git/repository.ts';
import { scopeMatcher } from '../../tasks/scope.ts';
import { clip } from '../../text/clip.ts';
import type { Baseline } from '../editing/baseline.ts';
import { editorSections } from '../editing/editor-sections.ts';
import type { WorkPlan } from '../plan/work-plan.ts';
import { type CoderReport, checkCoderReport } from './coder-report.ts';

const LANGUAGES = ['go', 'java', 'python', 'react', 'rust', 'typescript'];
const MOST_CHARACTERS = 8000;

/** All that one coder is told. It works in the worktree of the workspace that it is made with. */
export interface Coding {
  name: string;
  model: string;
  config: Config;
  baseline: Baseline;
  /** A pin of the files as the coder will find them. */
  before: string;
  request: string;
  plan: WorkPlan;
  /** Its own positions in the plan's steps. */
  steps: readonly number[];
  scope: string[];
  handoffs?: readonly string[];
  /** Why the work on disk was not accepted. */
  errors?: readonly string[];
  /** From the council or the user. */
  guidance?: string;
  /** Whether a test must fail without the change and pass with it. */
  regression?: boolean;
}

export function coderFor(workspace: Workspace, coding: Coding): JobSpec<CoderReport> {
  const { name, model, config, baseline, before, scope } = coding;
  const edits = { scope, newTests: true, commands: baseline.gates.map(({ command }) => command) };
  return {
    name,
    role: 'coder',
    model,
    files: scope,
    edits,
    brief: (job) =>
      composeBrief({
        job,
        role: 'coder',
        sections: [
          ...workSections(coding),
          ...editorSections(workspace, config, before, edits),
          ['How the work is checked', checksText(coding)],
          ...checklists(workspace.repo, baseline.origin, scope),
        ],
        example: EXAMPLE,
        fields: FIELDS,
      }),
    check: (raw) => checkCoderReport(workspace.repo, before, scope, raw),
  };
}

function workSections({ request, plan, steps, handoffs = [], errors = [], guidance }: Coding): Section[] {
  const listed = (own: boolean): string =>
    plan.steps
      .flatMap(({ title, details }, at) =>
        steps.includes(at) === own ? [`${at + 1}. ${title}${own && details ? `\n${details}` : ''}`] : [],
      )
      .join(own ? '\n\n' : '\n');
  const parts = [
    quoted('The goal:', plan.goal),
    quoted('The constraints:', bullets(plan.constraints)),
    quoted('What has been decided:', bullets(plan.decisions)),
    quoted('The acceptance criteria of the whole change:', bullets(plan.criteria)),
    quoted('These steps belong to other coders:', listed(false)),
  ];
  return [
    ['The request', quoted('The user asked for this:', request)],
    ['The plan', parts.filter(Boolean).join('\n\n')],
    ['Your steps', quoted('Carry out these steps of the plan:', listed(true))],
    ['Handoffs', quoted("Earlier coders' work is on disk. They left these notes:", handoffs.join('\n\n'))],
    [
      'What to put right',
      quoted(
        'The last attempt was not accepted. Its edits are still on disk, so go on from them. This went wrong:',
        clip(errors.join('\n\n'), MOST_CHARACTERS),
      ),
    ],
    ['Guidance', quoted('After several failed attempts, this is the approach to take:', guidance)],
  ];
}

function checksText({ baseline, regression }: Coding): string {
  return [
    baseline.gates.length > 0
      ? quoted(
          "The project's checks must end no worse than they were before any edit, when they stood like this:",
          describeGates(baseline.report),
        )
      : 'The project has no checks that Muster can run.',
    'A change that skips, deletes or loosens a test, or that adds a secret, is refused.',
    regression
      ? 'This is a bug fix. A test file that you add or change, and name in `tests`, must fail without your other edits and pass with them.'
      : '',
  ]
    .filter(Boolean)
    .join('\n\n');
}

function checklists(repo: Repository, revision: string, scope: readonly string[]): Section[] {
  return loadPersonas(repo, revision)
    .personas.filter(({ focus, files }) => LANGUAGES.includes(focus) && scope.some(scopeMatcher(files)))
    .map(({ focus, checklist }) => [
      `Checklist: ${focus}`,
      `Reviewers look for these defects. Keep them out of what you write; you need not report on them.\n\n${checklist}`,
    ]);
}

const EXAMPLE = {
  summary: 'refund() takes an amount, and refuses more than is left of the payment.',
  handoff: 'Call refund(paymentId, cents) from src/refund.ts. It throws RangeError for too large an amount.',
  tests: ['test/refund.test.ts'],
  decisions: [{ title: 'Refunds are stored in cents', why: 'Sums of partial refunds must be exact.' }],
  needs: [],
};

const FIELDS = [
  '`summary`: what you did and, if you could not finish, what stood in the way. Git tells Muster which files changed.',
  '`handoff`: what a coder who builds on your work must know: names, signatures, traps. Optional.',
  '`tests`: the test files that you wrote or extended for this work.',
  '`decisions`: choices of your own that later work must respect, beyond those of the plan. Usually `[]`.',
  '`needs`: files outside your scope that you must edit or create in order to finish. Say why in `summary`. The user is asked, and the work is handed out again. Otherwise `[]`.',
];
