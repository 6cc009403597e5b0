import { awaitsAcceptance, isSerious, isShown } from '../findings/finding.ts';
import { count, listSome } from '../text/count.ts';
import type { ReviewResult } from './review-result.ts';
import type { Tally } from './tally.ts';

export const NO_AGENT_NOTICE = 'No agent reviewed this change: only the built-in checks ran.';

export function verdictName({ verdict }: ReviewResult): string {
  return verdict ?? 'CHECKS ONLY';
}

/** One sentence on why the verdict is what it is. */
export function verdictReason(result: ReviewResult, groups: Tally): string {
  switch (result.verdict) {
    case 'BLOCK':
    case 'CHANGES_REQUESTED': {
      const severities = ['critical', 'high'].flatMap((severity) => {
        const amount = groups.mustFix.filter((finding) => finding.severity === severity).length;
        return amount > 0 ? [count(amount, `${severity} finding`)] : [];
      });
      return `The change has ${severities.join(' and ')} to fix before it merges.${deferralNote(groups)}`;
    }
    case 'INCOMPLETE':
      return 'Part of the review is missing, so the change cannot be approved yet.';
    case 'NEEDS_DISCUSSION':
      return `A person must decide: ${doubts(result, groups).join(', ')}.`;
    case 'APPROVED_WITH_COMMENTS':
      return 'Nothing blocks the merge.';
    case 'APPROVED':
      return result.findings.some(isShown) ? 'No finding is left open.' : 'The review found nothing to change.';
    case null:
      return 'The built-in checks found nothing that blocks.';
  }
}

function deferralNote({ mustFix }: Tally): string {
  const ids = mustFix.filter(awaitsAcceptance).map(({ id }) => id);
  if (ids.length === 0) return '';
  return ` A deferral counts as open until you accept it: \`muster findings accept ${ids.join(' ')}\`.`;
}

function doubts({ requirements }: ReviewResult, groups: Tally): string[] {
  const having = (status: string): number => requirements.filter((item) => item.status === status).length;
  const amounts: [number, string, string][] = [
    [having('unmet'), 'requirement is unmet', 'requirements are unmet'],
    [having('unclear'), 'requirement is unclear', 'requirements are unclear'],
    [groups.unverified.filter(isSerious).length, 'serious finding is unverified', 'serious findings are unverified'],
  ];
  return amounts.filter(([amount]) => amount > 0).map(([amount, one, many]) => count(amount, one, many));
}

/** What the review lacks, or nothing. A worse verdict outranks INCOMPLETE, so this is told under any verdict. */
export function gapsLine({ failed, unexamined, depth }: ReviewResult): string {
  const gaps: string[] = [];
  const jobs = failed.map(({ job }) => job);
  if (jobs.length > 0) gaps.push(`${count(jobs.length, 'job')} failed (${listSome(jobs, 3)})`);
  if (unexamined.length > 0 && depth !== 'checks') {
    gaps.push(`${count(unexamined.length, 'file')} went unexamined (${listSome(unexamined, 3)})`);
  }
  return gaps.length > 0 ? `Incomplete: ${gaps.join(' and ')}.` : '';
}
