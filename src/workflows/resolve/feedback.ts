import type { Claim } from '../../findings/finding.ts';
import { shortHash } from '../../text/short-hash.ts';

/** One remark from outside Muster. Every word of it is untrusted. */
export interface FeedbackItem extends Pick<Claim, 'reviewer' | 'severity' | 'title' | 'why' | 'fix'> {
  /** The same whenever the same input is read, whatever has become of the code. */
  key: string;
  /** As the feedback gave it, unless it is known to be a file of the repository. */
  path: string;
  /** Null for a remark about a whole file. */
  line: number | null;
  endLine?: number;
  /** Code that it may be about, the likeliest first. Without any, its line is taken on trust. */
  quotes?: string[];
}

export interface Unplaced {
  item: string;
  why: string;
}

export interface Feedback {
  items: FeedbackItem[];
  /** Prose, which only an agent can turn into items. */
  texts: { name: string; text: string }[];
  notes: string[];
}

export const NO_ADVICE = 'The feedback proposes no separate fix.';

export function feedbackKey(...parts: unknown[]): string {
  return shortHash(JSON.stringify(parts), 24);
}
