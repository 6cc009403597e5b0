import { loadSettledConfig, loadTrustedConfig } from '../../config/load.ts';
import type { Workflow } from '../../engine/workflow.ts';
import { diffFiles } from '../../git/diff.ts';
import { fromRoot } from '../../git/from-root.ts';
import { markLeftOut } from '../../git/left-out.ts';
import { resolveTarget } from '../../git/target.ts';
import { refuseUnready, unfinishedEdit } from '../editing/hold-worktree.ts';
import { type SelfReviewPlan, selfReview } from './self-review.ts';

interface Input extends SelfReviewPlan {
  /** The request, to tell whether a later one means the same. */
  asked: string;
}

export const selfReviewWorkflow: Workflow<Input> = {
  name: 'self-review',
  description: 'simplify and scrutinize the current change, and run the gates',
  words: '[paths...]',
  flags: [
    { usage: '--base <ref>', help: 'compare against this branch or commit' },
    { usage: '--simplify-only', help: 'the simplifier and the gates alone' },
  ],

  prepare(workspace, { cwd, words, paths: dashed, flags }, warn) {
    const { repo } = workspace;
    const paths = [...words, ...dashed].map((path) => fromRoot(repo, cwd, path));
    const base = typeof flags.base === 'string' ? flags.base : undefined;
    const simplifyOnly = flags.simplifyOnly === true;
    const asked = JSON.stringify([paths, base, simplifyOnly]);
    const isBare = paths.length === 0 && base === undefined && !simplifyOnly;
    const earlier = unfinishedEdit<Input>(workspace, {
      workflow: 'self-review',
      lane: repo.root,
      fresh: flags.fresh === true,
      serves: (input) => isBare || input.asked === asked,
      warn,
    });
    if (earlier) return earlier;

    refuseUnready(workspace);
    const settled = loadSettledConfig(repo);
    const target = resolveTarget(repo, { paths, base, usualBase: settled.review.base }, settled.protected_branches);
    const change = diffFiles(repo, target.base, target.head, target.paths);
    if (change.length === 0) {
      const where = target.paths.length > 0 ? ` within ${target.paths.join(', ')}` : '';
      const summary = `Nothing to go over: there is no change in ${target.label}${where}. --base names another starting point.`;
      return { verdict: null, summary, report: null, ok: true };
    }
    const { config, warnings } = loadTrustedConfig(repo, target.trusted);
    warnings.forEach(warn);
    markLeftOut(repo, target, change, config.review.exclude);
    const readable = change.filter(({ kind, leftOut }) => kind === 'file' && !leftOut);
    const files = readable.filter(({ status }) => status !== 'deleted').map(({ path }) => path);
    const gone = readable
      .filter(({ status }) => status === 'deleted' || status === 'renamed')
      .map(({ oldPath }) => oldPath);
    const input = { asked, target, files, gone, config, simplifyOnly };
    return { lane: repo.root, branch: repo.currentBranch() ?? 'HEAD', input, resumes: () => false };
  },

  run: selfReview,
};
