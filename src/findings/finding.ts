export const SEVERITIES = ['critical', 'high', 'medium', 'low'] as const;
export const CLASSES = ['blocking', 'should-fix', 'suggestion', 'pre-existing'] as const;
export const STATUSES = ['open', 'unverified', 'refuted', 'fixed', 'deferred', 'false-positive', 'dismissed'] as const;

export type Severity = (typeof SEVERITIES)[number];
export type FindingClass = (typeof CLASSES)[number];
export type FindingStatus = (typeof STATUSES)[number];

/** Findings below this confidence are kept but not shown. */
export const SHOWN_FROM = 60;
/** Findings below this confidence are only suggestions. */
export const CERTAIN_FROM = 80;

/** Counted from 1, with both ends included. */
export interface Lines {
  line: number;
  endLine: number;
}

/** Lines of a file, with the code that stands there. */
export interface Place extends Lines {
  path: string;
  /** `old` for code that the change deleted. */
  side: 'new' | 'old';
  quote: string;
}

/** One defect in one reporter's own words. */
export interface Claim extends Place {
  /** A job's name, such as "security-1", or a built-in check, such as "check:secret". */
  reviewer: string;
  /** False when the quote was not found, so the lines are only what the reviewer stated. */
  anchored: boolean;
  severity: Severity;
  confidence: number;
  title: string;
  why: string;
  fix: string;
  /** Exact replacement for the lines from `line` to `endLine`. */
  suggestion?: string;
  /** The changed code that makes unchanged code go wrong. */
  cause?: Place;
}

/** One move in the discourse about a finding. UPHOLD is an attempt to refute that found nothing. */
export interface Exchange {
  reviewer: string;
  move: 'AGREE' | 'CHALLENGE' | 'CONNECT' | 'SURFACE' | 'UPHOLD' | 'DEFEND' | 'WITHDRAW';
  text: string;
  evidence?: Place;
  /** For CONNECT: the other finding's id. */
  related?: string;
}

/** One defect, however many reported it. Its own words and place are those of its best claim. */
export interface Finding extends Omit<Claim, 'reviewer' | 'anchored'> {
  id: string;
  class: FindingClass;
  status: FindingStatus;
  /** Why it has that status, when it is not open. */
  reason?: string;
  /** One entry for each job that reported it. */
  reviewers: string[];
  claims: Claim[];
  exchanges: Exchange[];
  /** The run that first reported it. */
  firstRun: string;
  /** The revision that its lines refer to. */
  revision: string;
  /** Its revision when a person set it aside: the code that their decision was about. */
  decidedOn?: string;
  /** Set when the user has accepted its deferral. */
  accepted?: true;
}

export function isSerious(finding: { severity: Severity }): boolean {
  return finding.severity === 'critical' || finding.severity === 'high';
}

export function isShown(finding: { confidence: number }): boolean {
  return finding.confidence >= SHOWN_FROM;
}

/** Closed by a judgement, not by a fix. That judgement holds while the code does. */
export function isDecided(finding: Finding): boolean {
  return !isUnsettled(finding) && finding.status !== 'fixed';
}

export function isUnsettled(finding: Finding): boolean {
  return finding.status === 'open' || finding.status === 'unverified' || awaitsAcceptance(finding);
}

/** An agent must not approve a branch by putting off what stops it, so such a deferral counts as open. */
export function awaitsAcceptance(finding: Finding): boolean {
  return finding.status === 'deferred' && !finding.accepted && finding.class === 'blocking' && isSerious(finding);
}
