import { CLASSES, type Exchange, type Finding, SEVERITIES } from './finding.ts';

function has(finding: Finding, move: Exchange['move']): boolean {
  return finding.exchanges.some((exchange) => exchange.move === move);
}

/** How well a finding stood up to the rest of the team. */
export function weightOf(finding: Finding): number {
  const redundant = finding.reviewers.length > 1 ? 2 : 0;
  const agreed = has(finding, 'AGREE') ? 1 : 0;
  const contested = has(finding, 'CHALLENGE') ? (has(finding, 'DEFEND') ? 1 : -1) : 0;
  return redundant + agreed + contested;
}

/** Challenged and not withdrawn: the reader should see both sides. */
export function isDisputed(finding: Finding): boolean {
  return has(finding, 'CHALLENGE') && !has(finding, 'WITHDRAW');
}

/** Most important first. Weight orders findings of one class and severity. */
export function rank<F extends Finding>(findings: readonly F[]): F[] {
  return findings.toSorted(
    (a, b) =>
      CLASSES.indexOf(a.class) - CLASSES.indexOf(b.class) ||
      SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
      weightOf(b) - weightOf(a) ||
      b.confidence - a.confidence ||
      a.path.localeCompare(b.path, 'en') ||
      a.line - b.line,
  );
}
