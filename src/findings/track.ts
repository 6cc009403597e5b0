import { defectKinds } from './defect-kinds.ts';
import { REWORDED_FROM, similarity } from './duplicates.ts';
import { type Finding, isDecided, isSerious, isShown, SEVERITIES } from './finding.ts';
import { isCheck, type Merged, wordsOf } from './merge.ts';
import { dot } from './terms.ts';

/** A finding of an earlier round, followed to the code of this one. */
export interface Earlier {
  finding: Finding;
  /** What became of its quoted lines. `unseen`: this target does not hold the newest state of its file. */
  code: 'same' | 'edited' | 'deleted' | 'unseen';
  /** Whether its file, or that of its cause, has changed since it was last judged. */
  touched: boolean;
}

/** How far apart two reports of one defect may lie. */
const NEARBY_LINES = 12;
/** The share of the longer quote that two reports must have in common to be about the same lines. */
const SHARED_LINES = 1 / 3;

function likeness(now: Merged, { finding }: Earlier): number {
  if (now.path !== finding.path) return 0;
  const gap = Math.max(now.line - finding.endLine, finding.line - now.endLine, 0);
  const sameCode = now.quote.trim() === finding.quote.trim();
  // Code that is gone, by a fix or because the change deleted it, has no line to follow.
  if (gap > NEARBY_LINES && !(sameCode && (finding.status === 'fixed' || finding.side === 'old'))) return 0;
  // A check words all its findings alike, so only the code tells two of them apart.
  if (now.reviewers.every(isCheck) && !sameCode) return 0;
  const pairs = now.claims.flatMap((a) => finding.claims.map((b) => similarity(wordsOf(a), wordsOf(b))));
  const words = Math.max(...pairs);
  const needed = gap === 0 ? REWORDED_FROM : Math.sqrt(REWORDED_FROM);
  return words >= needed ? words - gap / 1000 : 0;
}

/**
 * Whether a report raises a decided finding again, in whatever words. On the same lines it does, unless something
 * shows it to be another defect: another kind, another cause, or a serious one where a lesser was set aside.
 */
function restates(now: Merged, before: Earlier): boolean {
  const { finding, code } = before;
  if (!isDecided(finding) || code !== 'same' || now.path !== finding.path) return false;
  if (likeness(now, before) > 0) return true;
  if (now.side !== finding.side || now.reviewers.every(isCheck) || finding.reviewers.every(isCheck)) return false;
  const shared = Math.min(now.endLine, finding.endLine) - Math.max(now.line, finding.line) + 1;
  const longer = Math.max(now.endLine - now.line, finding.endLine - finding.line) + 1;
  if (shared < longer * SHARED_LINES) return false;
  if (isSerious(now) && SEVERITIES.indexOf(now.severity) < SEVERITIES.indexOf(finding.severity)) return false;
  if (now.cause && now.cause.quote !== finding.cause?.quote) return false;
  const [kinds, earlierKinds] = [defectKinds(wordsOf(now)), defectKinds(wordsOf(finding))];
  return kinds.size === 0 || earlierKinds.size === 0 || dot(kinds, earlierKinds) > 0;
}

/** Pairs this round's findings with earlier ones, the likeliest pair first. Only a decided one can take several. */
export function recognise(found: readonly Merged[], earlier: readonly Earlier[]): Map<Merged, Earlier> {
  const pairs = found
    .flatMap((now) =>
      earlier.map((before) => ({ now, before, score: likeness(now, before) })).filter(({ score }) => score > 0),
    )
    .sort((a, b) => b.score - a.score);
  const matches = new Map<Merged, Earlier>();
  const taken = new Set<Earlier>();
  for (const { now, before } of pairs) {
    if (matches.has(now) || taken.has(before)) continue;
    matches.set(now, before);
    taken.add(before);
  }
  for (const now of found) {
    const before = matches.get(now) ?? earlier.find((each) => restates(now, each));
    if (before) matches.set(now, before);
  }
  return matches;
}

/** What becomes of an earlier finding that is reported again. */
export function reportedAgain(now: Finding, { finding: before, code }: Earlier): Finding {
  // A doubtful report overturns nothing.
  if (code === 'unseen' || !isShown(now)) return before;
  const again = { ...now, id: before.id, firstRun: before.firstRun };
  if (before.status === 'deferred' && !before.accepted && code === 'same') {
    // Only an agent put it off, and it did so for a lesser defect.
    return isSerious(now) && isGraver(now, before) ? again : before;
  }
  // A decision stands while the code that it was about stands.
  if (isDecided(before) && code === 'same') return before;
  if (before.status !== 'open' || code !== 'same') return again;
  // Nothing about the code changed, so a milder second opinion must not unblock the branch.
  return before.class === 'blocking' && !isGraver(now, before) ? before : again;
}

function isGraver(a: Finding, b: Finding): boolean {
  return (
    a.status === 'open' && a.class === 'blocking' && SEVERITIES.indexOf(a.severity) < SEVERITIES.indexOf(b.severity)
  );
}
