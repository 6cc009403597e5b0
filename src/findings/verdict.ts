import { type Finding, isSerious, isShown, isUnsettled } from './finding.ts';

/** Gravest first. */
const VERDICTS = [
  'BLOCK',
  'CHANGES_REQUESTED',
  'INCOMPLETE',
  'NEEDS_DISCUSSION',
  'APPROVED_WITH_COMMENTS',
  'APPROVED',
] as const;
export type Verdict = (typeof VERDICTS)[number];

export interface VerdictFacts {
  findings: readonly Finding[];
  /** A job failed, or a reviewable file went unexamined. */
  incomplete: boolean;
  requirements: readonly { status: string }[];
}

export function verdictOf({ findings, incomplete, requirements }: VerdictFacts): Verdict {
  const shown = findings.filter((finding) => isShown(finding) && isUnsettled(finding));
  const blocking = shown.filter((finding) => finding.status !== 'unverified' && finding.class === 'blocking');
  if (blocking.some(({ severity }) => severity === 'critical')) return 'BLOCK';
  if (blocking.some(({ severity }) => severity === 'high')) return 'CHANGES_REQUESTED';
  if (incomplete) return 'INCOMPLETE';
  if (requirements.some(({ status }) => status === 'unmet' || status === 'unclear')) return 'NEEDS_DISCUSSION';
  if (shown.some((finding) => finding.status === 'unverified' && isSerious(finding))) return 'NEEDS_DISCUSSION';
  return shown.length > 0 ? 'APPROVED_WITH_COMMENTS' : 'APPROVED';
}

export function isApproved(verdict: string | null): boolean {
  return verdict === 'APPROVED' || verdict === 'APPROVED_WITH_COMMENTS';
}

/** The gravest of several verdicts. Null if there is none. */
export function worstVerdict(verdicts: readonly (string | null)[]): Verdict | null {
  return VERDICTS.find((verdict) => verdicts.includes(verdict)) ?? null;
}
