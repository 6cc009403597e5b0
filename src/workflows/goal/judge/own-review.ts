import { bullets } from '../../../context/brief.ts';
import { gatherContext } from '../../../context/standards.ts';
import type { Flow } from '../../../engine/flow.ts';
import { isMusterError } from '../../../errors.ts';
import { isShown, isUnsettled } from '../../../findings/finding.ts';
import { isApproved } from '../../../findings/verdict.ts';
import { commitMessages } from '../../../git/log.ts';
import type { Target } from '../../../git/target-types.ts';
import { fileSlug } from '../../../report/file-slug.ts';
import type { Outcome } from '../../../store/runs.ts';
import { oneLine } from '../../../text/printable.ts';
import { maskSecrets } from '../../../text/secrets.ts';
import { type Pinned, reviewPinned } from '../../review/one-review.ts';
import type { ReviewOptions } from '../../review/options.ts';
import { planReview, reviewable } from '../../review/plan.ts';
import { reviewAt } from '../../review/publish.ts';
import { asItStands } from '../../review/standing.ts';
import { askJudge } from './ask-judge.ts';
import { findingText } from './finding-text.ts';
import type { SlashCommand } from './read-instructions.ts';
import { reviewFlags } from './review-flags.ts';
import { criteriaOf, type Judgement, type Subject, unjudged } from './subject.ts';

/** Muster's own review of the change, with the criteria as its requirements. */
export function ownReview(flow: Flow, command: SlashCommand, subject: Subject): Judgement {
  const { options, focus } = reviewFlags(command);
  const pinned = flow.once('plan', (): Pinned | { refused: string } => {
    try {
      return pin(flow, options, focus, subject);
    } catch (error) {
      if (isMusterError(error)) return { refused: error.message };
      throw error;
    }
  });
  if ('refused' in pinned) return unjudged(pinned.refused);
  // Only files that reviews leave out have changed, and the criteria must still be met.
  if ('summary' in pinned.plan && pinned.plan.verdict === null) return askJudge(flow, focus, subject);
  const outcome = reviewPinned(flow, options, pinned);
  // Later rounds change how the findings stand.
  return flow.once('judgement', () => judgementOf(flow, outcome));
}

function pin(flow: Flow, options: ReviewOptions, focus: string, subject: Subject): Pinned {
  const { repo, run } = flow;
  const { config, title, description, base, head } = subject;
  // Findings are kept by this name, which must therefore outlast a rebase.
  const branch = repo.currentBranch() ?? `${run.id}-${fileSlug(title)}`;
  const label = oneLine(title);
  const target: Target = { kind: 'branch', label, branch, base, head, commit: head, trusted: base, paths: [] };
  const items = [...criteriaOf(subject), ...(options.requirements ? [options.requirements] : [])];
  const plan = planReview(flow, { ...options, requirements: maskSecrets(bullets(items.map(oneLine))) }, target);
  if ('summary' in plan) return { target, plan };
  // A focus is no requirement: nobody could rate it as met.
  const told = [focus && `The user asks for this review: ${focus}`, config.context, `The work: ${title}`, description];
  const context = gatherContext({
    repo,
    target,
    paths: reviewable(plan.files).map(({ path }) => path),
    config: { ...config, context: told.filter(Boolean).join('\n\n') },
    commits: commitMessages(repo, target),
  });
  return { target, plan: { ...plan, config, context } };
}

function judgementOf({ store }: Flow, { report, summary }: Outcome): Judgement {
  const review = reviewAt(store, report);
  if (!review) return unjudged(summary);
  const { verdict, findings, requirements, failed, unexamined } = asItStands(store, review);
  const lines = [
    ...findings.filter((finding) => isUnsettled(finding) && isShown(finding)).map(findingText),
    ...requirements.flatMap(({ status, text, evidence }) =>
      status === 'met' ? [] : `${status}: ${text} (${evidence})`,
    ),
    ...failed.map(({ job, reason }) => `${job} failed: ${reason}`),
    ...unexamined.map((path) => `Nobody examined ${path}.`),
  ];
  const feedback = `The review's verdict is ${verdict}.\n${bullets(lines)}`.trim();
  return { approved: isApproved(verdict), feedback, ...(verdict === 'INCOMPLETE' && { unjudged: true }) };
}
