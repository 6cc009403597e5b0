import { oneOf } from '../text/one-of.ts';
import { type Finding, isShown, isUnsettled, SEVERITIES } from './finding.ts';

export const FAIL_LEVELS = [...SEVERITIES, 'never'] as const;
export type FailLevel = (typeof FAIL_LEVELS)[number];

export function failLevelNamed(text: string): FailLevel {
  return oneOf(FAIL_LEVELS, text, '--fail-on');
}

/** Whether a finding fails a check at this level. Above `low`, only one that blocks can, as in the verdict. */
export function reaches(finding: Finding, level: FailLevel): boolean {
  if (level === 'never' || !isShown(finding) || !isUnsettled(finding)) return false;
  if (level === 'low') return finding.class !== 'pre-existing';
  const blocks = finding.class === 'blocking' && finding.status !== 'unverified';
  return blocks && SEVERITIES.indexOf(finding.severity) <= SEVERITIES.indexOf(level);
}
