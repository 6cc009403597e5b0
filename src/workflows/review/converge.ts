import { type Finding, isSerious, type Place } from '../../findings/finding.ts';
import type { Hunk } from '../../git/changed-file.ts';
import { diffBlobs } from '../../git/diff.ts';
import type { Review } from './review.ts';

/** A lesser finding on code that an earlier round passed is only a suggestion, or the rounds would never end. */
export function converged(review: Review, finding: Finding): Finding {
  const { class: current, cause } = finding;
  if (isSerious(finding) || current === 'suggestion' || current === 'pre-existing') return finding;
  const late = wasReviewed(review, finding) && !(cause && isNewCause(review, cause));
  return late ? { ...finding, class: 'suggestion' } : finding;
}

function isNewCause(review: Review, cause: Place): boolean {
  const inRound = review.plan.files.find(({ path }) => path === cause.path);
  // A rename or a mode change has no line to cite.
  if (inRound && inRound.added + inRound.removed === 0) return true;
  return review.code.isChanged(cause.path) && !wasReviewed(review, cause);
}

function wasReviewed({ flow: { repo }, plan }: Review, place: Place): boolean {
  const seen = plan.reviewedAs.find(({ path }) => path === place.path);
  if (!seen) return false;
  const now = repo.listFiles(plan.target.head).get(place.path) ?? null;
  if (seen.blob === now) return true;
  if (seen.blob !== null && repo.readBlobs([seen.blob]).size === 0) return false;
  return !diffBlobs(repo, seen.blob, now).some((hunk) => alters(hunk, place));
}

function alters({ lines, newStart, newCount }: Hunk, { side, line, endLine, quote }: Place): boolean {
  if (side === 'old') {
    // Deleted code is numbered in whichever older version held it, so only its text identifies it.
    const quoted = new Set(quote.split('\n').map((text) => text.trim()));
    quoted.delete('');
    return lines.some((text) => text[0] === '-' && quoted.has(text.slice(1).trim()));
  }
  let next = newCount === 0 ? newStart + 1 : newStart;
  for (const text of lines) {
    if (text[0] === '+' && next >= line && next <= endLine) return true;
    if (text[0] === '-' && next > line && next <= endLine) return true;
    if (text[0] !== '-') next++;
  }
  return false;
}
