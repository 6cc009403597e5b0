import type { Config } from '../../../config/schema.ts';
import { commandIn, OWN_REVIEW } from './read-instructions.ts';
import { reviewFlags } from './review-flags.ts';

const CLAUSE_END = /[.;:!?,](?:\s|$)|\n|\b(?:and|then)\b/i;
const LEAD_IN =
  /^(?:[-*\d)\s]|(?:please|also|finally|afterwards?|just|always|automatically|you (?:should|must|can|may)|(?:if|when|once) (?:it(?:'s| is)? |they |all |everything )?(?:is )?(?:approved|passe[sd]|done|green|good|looks good))\b)+/i;
const THING = String.raw`(?:$|(?:it|them|this|everything|to|into)\b|(?:the|your|all) (?:\w+ )?(?:branch|changes?|commits?|work|code|result|PR|pull request)\b)`;
/** An order, so its verb comes first: "as you would a PR" and "safe to merge" ask for nothing. */
const DELIVERY = new RegExp(
  String.raw`^(?:(?:open|create|raise|submit|file|make) (?:(?:an?|the|new|draft|github) )*(?:PR|MR|(?:pull|merge)[ -]request)\b(?! (?:comment|review))|(?:push|(?:squash[ -]|auto-?)?merge|deploy|publish|ship) ?${THING}|(?:run )?\W?(?:git (?:push|merge)|gh pr (?:create|merge))\b)`,
  'i',
);

/** Warnings about review instructions that ask for what no reviewer does. */
export function deliveryWarnings({ review }: Config): string[] {
  return (['dev', 'goal'] as const).flatMap((tier) => {
    const instructions = review[tier].review_instructions;
    const where = `review_instructions under [review.${tier}]`;
    const order = orderIn(instructions);
    const command = commandIn(instructions);
    const ignored = command?.name === OWN_REVIEW ? reviewFlags(command).ignored : [];
    return [
      order &&
        `${where} seem to ask for delivery ("${order}"), which reviewers never do: put that in on_completion_instructions under [delivery.goal].`,
      ignored.length > 0 &&
        `${where}: a goal's review only judges the goal's work, so it ignores ${ignored.join(', ')}.`,
    ].filter((warning) => typeof warning === 'string');
  });
}

function orderIn(instructions: string): string | undefined {
  return instructions
    .split(/[.;!?](?:\s|$)|\n/)
    .map((sentence) => sentence.replace(/\b(?:do not|don't|never|must not)\b(?:(?!\b(?:but|then)\b).)*/gi, ''))
    .flatMap((sentence) => sentence.split(CLAUSE_END))
    .map((clause) => clause.replace(LEAD_IN, '').trim())
    .find((clause) => DELIVERY.test(clause));
}
