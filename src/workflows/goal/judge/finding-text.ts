import type { Claim } from '../../../findings/finding.ts';

/** A finding as an engineer hears it. */
export function findingText({ severity, path, line, title, why, fix }: Omit<Claim, 'reviewer' | 'anchored'>): string {
  return `${severity}, ${path}:${line}: ${title}. ${why} Fix: ${fix}`;
}
