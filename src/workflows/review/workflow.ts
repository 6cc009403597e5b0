import { loadSettledConfig } from '../../config/load.ts';
import type { Flow } from '../../engine/flow.ts';
import { INPUT, type Prepared, type Request, type Workflow, type Workspace } from '../../engine/workflow.ts';
import { MusterError } from '../../errors.ts';
import type { Target } from '../../git/target-types.ts';
import type { Survey } from '../../git/worktrees.ts';
import type { Outcome } from '../../store/runs.ts';
import type { Store } from '../../store/store.ts';
import { count, listSome } from '../../text/count.ts';
import { inEachWorktree, lookAtEach } from '../each-worktree.ts';
import { refuseUnready, unfinishedEdit } from '../editing/hold-worktree.ts';
import { ensurePull } from './ensure-pr.ts';
import { fixLoop } from './fix-loop.ts';
import { costNow, type Pinned, pinReview, reviewNow, reviewPinned } from './one-review.ts';
import { isPlainTarget, REVIEW_FLAGS, type ReviewOptions, reviewOptions } from './options.ts';
import { awaitingLine, awaitingReview, worktreesWithWork } from './other-worktrees.ts';
import type { ReviewPlan } from './plan.ts';
import { reviewAt } from './publish.ts';
import { acceptsCost } from './size-question.ts';

type Input = { options: ReviewOptions } & (
  | { kind: 'one'; pinned: Pinned; others: string }
  /** With `offer`, the user is asked first. */
  | { kind: 'worktrees'; survey: Survey; offer?: string }
  | { kind: 'ensure-pr' }
  /** With `survey`, in each of those worktrees. */
  | { kind: 'fix'; rounds: number; survey?: Survey }
);

/** Flags that say nothing of how to review, so that with only these `--fix` takes up an unfinished run as it was begun. */
const NO_CHOICE = ['fix', 'json', 'yes', 'path', 'budget', 'conclude', 'failOn', 'write'];

export const reviewWorkflow: Workflow<Input> = {
  name: 'review',
  description: 'review a change with a team of agents',
  words: '[target] [paths or requirements...]',
  flags: REVIEW_FLAGS,

  prepare(workspace, request, warn) {
    const { repo } = workspace;
    const options = reviewOptions(repo, request);
    const branch = repo.currentBranch() ?? 'HEAD';
    if (options.fix) return fixing(workspace, request, options, warn);
    if (options.ensurePull) {
      const input = { kind: 'ensure-pr', options } as const;
      return { lane: JSON.stringify([branch, 'ensure-pr']), branch, input, resumes: (earlier) => same(earlier, input) };
    }
    const roams = isPlainTarget(options) && request.flags.path === undefined && options.depth !== 'checks';
    if (options.all || (roams && loadSettledConfig(repo).review.all_worktrees)) {
      const survey = worktreesWithWork(repo, options.target.base);
      if (survey.found.length > 0) return manyWorktrees(branch, { kind: 'worktrees', options, survey });
      if (options.all) return nothingAnywhere(survey);
    }
    return oneWorktree(workspace, options, roams, warn);
  },

  run(flow: Flow, input: Input): Outcome {
    const { options } = input;
    // The first two schemas stored an input of another shape.
    if (!Object.hasOwn(input, 'kind')) {
      throw new MusterError(
        `${flow.run.id} was begun by an earlier Muster, and cannot go on. \`muster review\` replaces it.`,
      );
    }
    if (input.kind === 'one') return withLine(reviewPinned(flow, options, input.pinned), input.others);
    if (input.kind === 'ensure-pr') {
      const pull = ensurePull(flow, options.target.base);
      return 'declined' in pull
        ? { ...declined(pull.declined), ok: false }
        : reviewNow(flow, { ...options, pull: `${pull.number}` });
    }
    if (input.kind === 'worktrees') {
      return reviewWorktrees(flow, input, (part) => reviewNow(part, { ...options, sizeAccepted: true }));
    }
    const { rounds, survey } = input;
    return survey
      ? reviewWorktrees(flow, { options, survey }, (part) => fixLoop(part, { ...options, sizeAccepted: true }, rounds))
      : fixLoop(flow, options, rounds);
  },
};

/** What a run that is one review is pinned to. */
export function pinnedTarget(store: Store, run: string): Target | undefined {
  const input = store.runs.effect<Input>(run, INPUT)?.value;
  return input?.kind === 'one' ? input.pinned.target : undefined;
}

function fixing(
  workspace: Workspace,
  { flags, words, paths }: Request,
  options: ReviewOptions,
  warn: (message: string) => void,
): Prepared<Input> | Outcome {
  const { repo } = workspace;
  const lane = JSON.stringify([repo.root, 'fix']);
  const isBare =
    words.length + paths.length === 0 &&
    Object.keys(flags).every((name) => NO_CHOICE.includes(name) || (name === 'agents' && flags.agents));
  const serves = (earlier: Input): boolean => isBare || same(earlier.options, options);
  const earlier = unfinishedEdit(workspace, { workflow: 'review', lane, fresh: flags.fresh === true, serves, warn });
  if (earlier) return earlier;
  const survey = options.all ? worktreesWithWork(repo, options.target.base) : undefined;
  if (survey?.found.length === 0) return nothingAnywhere(survey);
  if (!survey) {
    refuseUnready(workspace);
    // Planned here too, so that a bad request is refused before a run exists.
    const { plan } = pinReview(workspace, options);
    if (!('summary' in plan)) plan.warnings.forEach(warn);
    else if (plan.ok) return plan;
  }
  const rounds = options.fix?.rounds ?? loadSettledConfig(repo).resolve.max_rounds;
  const input = { kind: 'fix', options, rounds, survey } as const;
  return { lane, branch: repo.currentBranch() ?? 'HEAD', input, resumes: () => false };
}

function nothingAnywhere({ skipped }: Survey): Outcome {
  const places = listSome(skipped.map(({ root, why }) => `${root} (${why})`));
  return declined(`Nothing to review in any worktree. Skipped: ${places}.`);
}

function reviewWorktrees(
  flow: Flow,
  { options, survey, offer }: Omit<Extract<Input, { kind: 'worktrees' }>, 'kind'>,
  work: (part: Flow) => Outcome,
): Outcome {
  const nothing = declined('Nothing was reviewed. --all takes every worktree, and --path takes one.');
  if (offer && flow.ask('others', offer, ['yes', 'no']) === 'no') return nothing;
  const { costs, limit } = flow.once('size', () => ({
    costs: lookAtEach(flow, survey, (part) => costNow(part, options)),
    limit: loadSettledConfig(flow.repo).review.ask_over_jobs,
  }));
  if (!acceptsCost(flow, count(costs.length, 'worktree'), costs, limit)) return nothing;
  return inEachWorktree(flow, survey, work);
}

function oneWorktree(
  workspace: Workspace,
  options: ReviewOptions,
  roams: boolean,
  warn: (message: string) => void,
): Prepared<Input> | Outcome {
  const pinned = pinReview(workspace, options);
  const { target, plan } = pinned;
  const found = roams ? awaitingReview(workspace, options.target.base) : [];
  const others = found.length > 0 ? `${awaitingLine(found)} --all takes them.` : '';
  if (!('summary' in plan)) plan.warnings.forEach(warn);
  else if (plan.report === null && found.length > 0) {
    const offer = `There is nothing to review here. ${awaitingLine(found)} Review ${found.length > 1 ? 'them' : 'it'}?`;
    return manyWorktrees(target.branch, { kind: 'worktrees', options, survey: { found, skipped: [] }, offer });
  } else if (plan.report === null || !(options.post || isUnpublished(workspace, plan))) return withLine(plan, others);
  return {
    lane: JSON.stringify([target.branch, target.kind, target.paths, options.depth === 'checks']),
    branch: target.branch,
    input: { kind: 'one', options, pinned, others },
    resumes: (earlier) => earlier.kind === 'one' && serves(earlier, options, pinned),
  };
}

/** A kill between recording a review and writing its report leaves a run that must still end. */
function isUnpublished({ store }: Workspace, { report }: Outcome): boolean {
  const review = reviewAt(store, report);
  const run = review && store.runs.get(review.result.run);
  return run?.status === 'running' && pinnedTarget(store, run.id) !== undefined;
}

function manyWorktrees(branch: string, input: Extract<Input, { kind: 'worktrees' }>): Prepared<Input> {
  const trees = ({ found }: Survey): string[] => found.map(({ root, tree }) => `${root} ${tree}`).sort();
  return {
    lane: JSON.stringify(['worktrees', input.offer !== undefined]),
    branch,
    input,
    resumes: (earlier) =>
      earlier.kind === 'worktrees' &&
      same(earlier.options, input.options) &&
      // An offer leaves out the worktrees that its own run has finished meanwhile.
      trees(input.survey).every((tree) => trees(earlier.survey).includes(tree)),
  };
}

function serves(earlier: Extract<Input, { kind: 'one' }>, options: ReviewOptions, { target, plan }: Pinned): boolean {
  const before = earlier.pinned;
  if (before.target.base !== target.base || before.target.head !== target.head) return false;
  if (options.post !== earlier.options.post) return false;
  if ('summary' in plan || 'summary' in before.plan) return 'summary' in plan;
  // A request that says nothing of how to review takes up the unfinished run as that was begun.
  const plain =
    options.depth === 'standard' &&
    !options.team &&
    options.add.length + options.sarif.length === 0 &&
    !options.requirements &&
    !options.full;
  const shape = ({ wanted, alreadyReviewed, checks }: ReviewPlan): unknown => [wanted, alreadyReviewed, checks];
  return before.plan.round === plan.round && (plain || same(shape(before.plan), shape(plan)));
}

function same(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

function declined(summary: string): Outcome {
  return { verdict: null, summary, report: null, ok: true };
}

function withLine(outcome: Outcome, line: string): Outcome {
  return line ? { ...outcome, summary: `${outcome.summary}\n${line}` } : outcome;
}
