import { isSerious } from '../findings/finding.ts';
import type { ReviewResult } from './review-result.ts';
import type { Tally } from './tally.ts';

const REVIEW = '`/muster:review`';
const RESOLVE = '`/muster:resolve`';

/** What the reader should do now, in one sentence that holds no model text. */
export function nextStep(result: ReviewResult, groups: Tally): string {
  if (result.depth === 'checks') {
    const first = groups.open.length > 0 ? 'Fix what the checks found, then run' : 'Run';
    return `${first} ${REVIEW} for a review by agents.`;
  }
  switch (result.verdict) {
    case 'BLOCK':
    case 'CHANGES_REQUESTED':
      return `Fix the must-fix ${groups.mustFix.length === 1 ? 'finding' : 'findings'} with ${RESOLVE}, then run ${REVIEW} again.`;
    case 'INCOMPLETE':
    case null:
      return `Run ${REVIEW} again to cover what was missed.`;
    case 'NEEDS_DISCUSSION': {
      const tasks = [
        result.questions.length > 0 && 'answer the questions',
        result.requirements.some(({ status }) => status === 'unmet' || status === 'unclear') &&
          'settle the open requirements',
        groups.unverified.some(isSerious) && 'check the unverified findings by hand',
      ].filter((task) => task !== false);
      const sentence = `${tasks.join(', ')}, then run ${REVIEW} again.`;
      return sentence.charAt(0).toUpperCase() + sentence.slice(1);
    }
    case 'APPROVED_WITH_COMMENTS':
    case 'APPROVED': {
      const merge =
        groups.shouldFix.length > 0
          ? `Fix what is under "Should fix" with ${RESOLVE}, or accept it, then merge`
          : 'Merge when ready';
      return `${merge}${result.questions.length > 0 ? '; the questions deserve an answer first' : ''}.`;
    }
  }
}
