import { REWORDED_FROM, similarity } from '../../findings/duplicates.ts';
import type { Finding } from '../../findings/finding.ts';
import { wordsOf } from '../../findings/merge.ts';
import type { Store } from '../../store/store.ts';
import { shortHash } from '../../text/short-hash.ts';
import { findingMark } from '../post/finding-mark.ts';

/** What a defect is known by on another branch or in another clone. All but `words` are hexadecimal hashes. */
export interface Fingerprint {
  /** Names the finding in the store that holds it. */
  key: string;
  path: string;
  title: string;
  lines: string[];
  words: string;
}

/** Above any likeness that words and code can give. */
const SAME_FINDING = 2;

export function fingerprintOf(store: Store, finding: Finding): Fingerprint {
  return {
    ...findingMark(store, finding),
    path: shortHash(finding.path),
    title: shortHash(finding.title),
    words: wordsOf(finding),
  };
}

/** Zero for two defects. Line numbers play no part, since they differ from branch to branch. */
export function sameness(a: Fingerprint, b: Fingerprint): number {
  if (a.key === b.key) return SAME_FINDING;
  if (a.path !== b.path || !a.lines.some((line) => b.lines.includes(line))) return 0;
  const words = a.title === b.title ? 1 : similarity(a.words, b.words);
  return words >= REWORDED_FROM ? words : 0;
}
