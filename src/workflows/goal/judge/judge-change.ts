import type { Config } from '../../../config/schema.ts';
import type { Flow } from '../../../engine/flow.ts';
import { pathsBetween } from '../../../git/snapshot.ts';
import { maskSecrets } from '../../../text/secrets.ts';
import { askJudge } from './ask-judge.ts';
import { assessOutput } from './assess-output.ts';
import { commandReview } from './command-review.ts';
import { approves, lastVerdict } from './last-verdict.ts';
import { ownReview } from './own-review.ts';
import { commandIn, OWN_REVIEW, type SlashCommand } from './read-instructions.ts';
import { type Judgement, type Subject, unjudged } from './subject.ts';

type Settings = Config['review']['dev'] | Config['review']['goal'];

/** One round of review. `flow` is this round's own, in a worktree that has `head` checked out. */
export function judgeChange(flow: Flow, settings: Settings, subject: Subject): Judgement {
  const judgement = judge(flow, settings, subject);
  return { ...judgement, feedback: maskSecrets(judgement.feedback) };
}

function judge(flow: Flow, settings: Settings, subject: Subject): Judgement {
  if (flow.once('empty', () => pathsBetween(flow.repo, subject.base, subject.head).length === 0)) {
    return { approved: false, feedback: 'No file was changed, so there is nothing to approve.' };
  }
  const instructions = settings.review_instructions.trim();
  const conditions = settings.how_to_determine_if_review_passed.trim();
  const command = commandIn(instructions);
  if (command && command.name !== OWN_REVIEW) return byCommand(flow, command, conditions, subject);
  const computed = command ? ownReview(flow, command, subject) : askJudge(flow, instructions, subject);
  // Words can ask for more than a computed approval, and cannot overrule a computed refusal.
  if (!computed.approved || !conditions) return computed;
  return assessOutput(flow, subject.config, conditions, `${computed.feedback}\n\nVERDICT: APPROVED`);
}

function byCommand(flow: Flow, command: SlashCommand, conditions: string, subject: Subject): Judgement {
  const reply = commandReview(flow, command, subject, conditions === '');
  if (reply.failure !== undefined) return unjudged(reply.failure);
  const { output } = reply;
  if (output === '') return unjudged(`/${command.name} gave no output.`);
  if (conditions) return assessOutput(flow, subject.config, conditions, output);
  const verdict = lastVerdict(output);
  if (verdict !== undefined) return { approved: approves(verdict), feedback: output };
  return unjudged(
    `/${command.name} gave no VERDICT line: have it write one, or set how_to_determine_if_review_passed.\n\n${output}`,
  );
}
