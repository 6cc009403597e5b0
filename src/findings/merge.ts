import { groupDuplicates } from './duplicates.ts';
import { type Claim, isShown, SEVERITIES } from './finding.ts';

const CORROBORATION = 10;

/** One defect's claims, led by the best of them. */
export type Merged = Omit<Claim, 'reviewer'> & { reviewers: string[]; claims: Claim[] };

export function wordsOf(claim: { title: string; why: string }): string {
  return `${claim.title}. ${claim.why}`;
}

export function isCheck(reviewer: string): boolean {
  return reviewer.startsWith('check:');
}

export function isBuiltInCheck(reviewer: string): boolean {
  return /^check:(secret|conflict|debugger|focused-test|skipped-test)$/.test(reviewer);
}

/** Placed before unplaced and believed before doubted, so that a weak claim never sets the severity. */
function byStrength(a: Claim, b: Claim): number {
  return (
    Number(b.anchored) - Number(a.anchored) ||
    Number(isShown(b)) - Number(isShown(a)) ||
    SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
    b.confidence - a.confidence ||
    a.reviewer.localeCompare(b.reviewer, 'en')
  );
}

export function combine(group: readonly Claim[]): Merged {
  const claims = group.toSorted(byStrength);
  const { reviewer: _, ...best } = claims[0] as Claim;
  const reviewers = [...new Set(claims.map(({ reviewer }) => reviewer))].sort();
  const highest = Math.max(...claims.map(({ confidence }) => confidence));
  const confidence = Math.min(100, highest + CORROBORATION * (reviewers.length - 1));
  return { ...best, cause: best.cause ?? claims.find(({ cause }) => cause)?.cause, confidence, reviewers, claims };
}

export function groupClaims(claims: readonly Claim[]): Claim[][] {
  const items = claims.map((claim) => ({ ...claim, text: wordsOf(claim), claim }));
  return groupDuplicates(items).map((group) => group.map(({ claim }) => claim));
}
