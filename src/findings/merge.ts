import { groupDuplicates, REWORDED_FROM, similarity } from './duplicates.ts';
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

/** "s2-security-1" is security. A check, a tool or a person ("github:dev-1") keeps its name. */
export function focusOf(reviewer: string): string {
  return reviewer.includes(':') ? reviewer : reviewer.replace(/^(?:s\d+-)?(.+)-\d+$/, '$1');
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
  return joinAtCauses(groupDuplicates(items).map((group) => group.map(({ claim }) => claim)));
}

/**
 * One reviewer reports a broken contract where it breaks, citing the change, and another at the change itself. A
 * change takes in one such group only, since each further caller that it breaks needs a fix of its own.
 */
function joinAtCauses(groups: Claim[][]): Claim[][] {
  const effects = groups.filter((group) => group.some(({ cause }) => cause));
  const pairs = effects.flatMap((effect) =>
    groups.flatMap((origin) => {
      const alike = likenessAtCause(effect, origin);
      return alike >= REWORDED_FROM ? [{ effect, origin, alike }] : [];
    }),
  );
  const joined = new Map<Claim[], Claim[][]>();
  for (const { effect, origin } of pairs.sort((a, b) => b.alike - a.alike)) {
    if (!joined.has(effect) && !joined.has(origin)) joined.set(effect, [[...effect, ...origin]]).set(origin, []);
  }
  return groups.flatMap((group) => joined.get(group) ?? [group]);
}

function likenessAtCause(effect: Claim[], origin: Claim[]): number {
  const standsAt = ({ cause }: Claim, { path, side, line, endLine }: Claim): boolean =>
    cause?.path === path && cause.side === side && cause.line <= endLine && line <= cause.endLine;
  if (!effect.some((one) => origin.some((other) => standsAt(one, other)))) return 0;
  // What one reviewer says twice is two defects.
  if (effect.some((one) => origin.some((other) => one.reviewer === other.reviewer))) return 0;
  const all = effect.flatMap((one) => origin.map((other) => similarity(wordsOf(one), wordsOf(other))));
  return all.reduce((sum, each) => sum + each, 0) / all.length;
}
