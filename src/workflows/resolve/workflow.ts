import { loadSettledConfig } from '../../config/load.ts';
import type { Flow } from '../../engine/flow.ts';
import type { Prepared, Workflow, Workspace } from '../../engine/workflow.ts';
import { listWorktrees, openWorktree, type Survey } from '../../git/worktrees.ts';
import type { Outcome } from '../../store/runs.ts';
import { count, listSome } from '../../text/count.ts';
import { inEachWorktree } from '../each-worktree.ts';
import { refuseUnready, unfinishedEdit } from '../editing/hold-worktree.ts';
import { worktreesWithWork } from '../review/other-worktrees.ts';
import type { Feedback } from './feedback.ts';
import { fileFeedback } from './feedback-file.ts';
import { threadFeedback } from './feedback-threads.ts';
import { isPlainResolve, RESOLVE_FLAGS, type ResolveOptions, resolveOptions } from './options.ts';
import { resolveFeedback, resolveNow } from './select-and-resolve.ts';
import { groundOf, needsResolving, type Selection, selectFindings } from './select-findings.ts';
import { checkedOutPull } from './select-pull.ts';

type Input = { options: ResolveOptions } & (
  | { kind: 'one'; root: string; selection: Selection; feedback?: Feedback; others: string }
  /** With `offer`, the user is asked first. */
  | { kind: 'worktrees'; survey: Survey; offer?: string }
);

export const resolveWorkflow: Workflow<Input> = {
  name: 'resolve',
  description: "fix a review's findings, and prove each fix",
  words: '[finding ids or #pull...]',
  flags: RESOLVE_FLAGS,

  prepare(workspace, request, warn) {
    const { repo, store } = workspace;
    const options = resolveOptions(repo, request);
    const unfinished = (where: Workspace): Prepared<Input> | undefined =>
      unfinishedEdit<Input>(where, {
        workflow: 'resolve',
        lane: repo.root,
        fresh: request.flags.fresh === true,
        serves: (earlier) => isPlainResolve(options) || JSON.stringify(earlier.options) === JSON.stringify(options),
        warn,
      });
    const earlier = unfinished(workspace);
    if (earlier) return earlier;

    const roams = isPlainResolve(options) && request.flags.path === undefined;
    const everywhere = options.all || (roams && loadSettledConfig(repo).review.all_worktrees);
    const survey = everywhere ? withFindings(workspace) : undefined;
    if (options.all && survey?.found.length === 0) {
      const skipped = listSome(survey.skipped.map(({ root, why }) => `${root} (${why})`));
      return done(`Nothing to resolve in any worktree. Skipped: ${skipped}. Next: run /muster:review --all.`);
    }
    const input = survey?.found.length
      ? ({ kind: 'worktrees', options, survey } as const)
      : one(workspace, options, roams);
    if ('summary' in input) return input;
    const there =
      input.kind === 'one' && input.root !== repo.root && unfinished({ store, repo: openWorktree(input.root) });
    return there || { lane: repo.root, branch: repo.currentBranch() ?? 'HEAD', input, resumes: () => false };
  },

  run(flow: Flow, input: Input): Outcome {
    if (input.kind === 'worktrees') {
      if (input.offer && flow.ask('others', input.offer, ['yes', 'no']) === 'no') {
        return done('Nothing was resolved. --all takes every worktree, and --path takes one.');
      }
      const work = (part: Flow): Outcome => resolveNow(part, { paths: input.options.paths });
      const outcome = inEachWorktree(flow, input.survey, work, ({ ok }) => (ok ? 'resolved' : 'with findings left'));
      return { ...outcome, summary: `${outcome.summary}\nNext: run /muster:review --all for the verdicts.` };
    }
    const { root, selection, feedback, others } = input;
    const part = root === flow.repo.root ? flow : flow.within('pull', openWorktree(root));
    const { verdict, summary, report, ok } = feedback
      ? resolveFeedback(part, selection, feedback)
      : resolveNow(part, selection);
    const where = part === flow ? '' : `This was in the worktree ${root}.`;
    return { verdict, summary: [summary, where, others].filter(Boolean).join('\n'), report, ok };
  },
};

function one({ repo, store }: Workspace, options: ResolveOptions, roams: boolean): Input | Outcome {
  const { ids, review, paths, comments } = options;
  const files = options.from.map(fileFeedback);
  const pull = options.pull !== undefined || comments ? checkedOutPull(repo, options.pull) : undefined;
  const root = pull?.root ?? repo.root;
  const workspace = { store, repo: root === repo.root ? repo : openWorktree(root) };
  refuseUnready(workspace);
  const selection = { ids: ids.length > 0 ? ids : undefined, review, paths, pull: pull?.target };
  const ground = groundOf(workspace, selection);

  const parts = pull && comments ? [...files, threadFeedback(workspace, pull, ground.branch)] : files;
  if (parts.length > 0) {
    const feedback = {
      items: parts.flatMap(({ items }) => items),
      texts: parts.flatMap(({ texts }) => texts),
      notes: parts.flatMap(({ notes }) => notes),
    };
    if (feedback.items.length + feedback.texts.length > 0)
      return { kind: 'one', options, root, selection, feedback, others: '' };
    return done(
      ['Nothing to resolve in that feedback.', ...feedback.notes, 'Next: /muster:review gives the verdict.'].join(' '),
    );
  }

  const { findings, notes } = selectFindings(workspace, ground, selection);
  const found = roams && listWorktrees(repo).length > 1 ? withFindings(workspace, root).found : [];
  const waiting = `${count(found.length, 'other worktree has', 'other worktrees have')} open findings: ${listSome(found.map(({ branch }) => branch))}.`;
  if (findings.length > 0) {
    return { kind: 'one', options, root, selection, others: found.length > 0 ? `${waiting} --all takes them.` : '' };
  }
  if (found.length === 0) return done(notes.join('\n'));
  const offer = `There is nothing to resolve here. ${waiting} Resolve them?`;
  return { kind: 'worktrees', options, survey: { found, skipped: [] }, offer };
}

function withFindings({ repo, store }: Workspace, except?: string): Survey {
  const { found, skipped } = worktreesWithWork(repo, undefined, except);
  const open = found.filter(({ branch }) => store.findings.onBranch(branch).some(needsResolving));
  const rest = found
    .filter((worktree) => !open.includes(worktree))
    .map(({ root, branch }) => ({ root, why: store.reviews.latestOn(branch) ? 'nothing to resolve' : 'no review' }));
  return { found: open, skipped: [...skipped, ...rest] };
}

function done(summary: string): Outcome {
  return { verdict: null, summary, report: null, ok: true };
}
