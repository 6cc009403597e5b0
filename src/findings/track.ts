import { REWORDED_FROM, similarity } from './duplicates.ts';
import { type Finding, isShown, isUnsettled, SEVERITIES } from './finding.ts';
import { isCheck, type Merged, wordsOf } from './merge.ts';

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

function likeness(now: Merged, { finding }: Earlier): number {
  if (now.path !== finding.path) return 0;
  const gap = Math.max(now.line - finding.endLine, finding.line - now.endLine, 0);
  const sameCode = now.quote.trim() === finding.quote.trim();
  if (gap > NEARBY_LINES && !(sameCode && finding.status === 'fixed')) return 0;
  // A check words all its findings alike, so only the code tells two of them apart.
  if (now.reviewers.every(isCheck) && !sameCode) return 0;
  const pairs = now.claims.flatMap((a) => finding.claims.map((b) => similarity(wordsOf(a), wordsOf(b))));
  const words = Math.max(...pairs);
  const needed = gap === 0 ? REWORDED_FROM : Math.sqrt(REWORDED_FROM);
  return words >= needed ? words - gap / 1000 : 0;
}

/** Pairs this round's findings with earlier ones, the likeliest pair first, each at most once. */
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
  return matches;
}

/** What becomes of an earlier finding that is reported again. */
export function reportedAgain(now: Finding, { finding: before, code }: Earlier): Finding {
  // A decision stands while the code that it was about stands, and a doubtful report overturns nothing.
  const decided = !isUnsettled(before) && before.status !== 'fixed';
  if (code === 'unseen' || (decided && code === 'same') || !isShown(now)) return before;
  const again = { ...now, id: before.id, firstRun: before.firstRun };
  if (before.status !== 'open' || code !== 'same') return again;
  // Nothing about the code changed, so a milder second opinion must not unblock the branch.
  return before.class === 'blocking' && !isGraver(now, before) ? before : again;
}

function isGraver(a: Finding, b: Finding): boolean {
  return (
    a.status === 'open' && a.class === 'blocking' && SEVERITIES.indexOf(a.severity) < SEVERITIES.indexOf(b.severity)
  );
}
