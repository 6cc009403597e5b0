import { posix } from 'node:path';
import type { Finding } from '../../findings/finding.ts';
import { shortId } from '../../git/history.ts';
import { type FindingMark, findingMarker, marked } from '../../github/markers.ts';
import { safeCode, safeCodeBlock, safeLine, safeProse, suggestionBlock } from '../../github/safe-text.ts';
import { blocks } from '../../report/markdown.ts';

const FIX = 'Fix:';
const FOOT = '<sub>';

/** An inline comment. The limits on its parts keep the whole under GitHub's. */
export function commentText(finding: Finding, mark: FindingMark, exact: boolean, returned: boolean): string {
  const suggestion = exact && finding.suggestion !== undefined ? suggestionBlock(finding.suggestion) : '';
  return blocks(
    findingMarker(mark),
    `**${titleOf(finding)}**`,
    explanationOf(finding),
    suggestion,
    `${FOOT}Muster · ${factsOf(finding)}${returned ? ' · returned after a fix' : ''}</sub>`,
  );
}

/** The title and the reason in a comment that `commentText` wrote, for comparing with another finding's. */
export function wordsIn(comment: string): string {
  const [, title = '', ...rest] = comment.split(/\r?\n\r?\n/);
  const end = rest.findIndex((part) => [`**${FIX}**`, FOOT].some((start) => part.startsWith(start)));
  return `${title.slice(2, -2)}. ${rest.slice(0, end).join(' ')}`.replace(/\\(?=[^\w\s])|\u200b/g, '');
}

/** The reply by which any clone knows that Muster, and not a person, resolved a thread. */
export function fixedText({ reason }: Finding, head: string): string {
  return marked('fixed', `Fixed as of ${shortId(head)}. ${safeLine(reason ?? '', 400)}`.trim());
}

export function titleOf({ title }: Finding): string {
  return safeLine(title, 200);
}

export function factsOf({ id, severity, confidence }: Finding): string {
  return `${id} · ${severity} · confidence ${confidence}`;
}

export function quoteOf({ path, quote }: Finding): string {
  return quote.trim() === '' ? '' : safeCodeBlock(quote, 1000, posix.extname(path).slice(1));
}

export function explanationOf({ why, fix, cause }: Finding): string {
  return blocks(
    safeProse(why, 4000),
    safeProse(fix, 2000, FIX),
    cause ? `Caused by the change in ${safeCode(cause.path, 300)}.` : '',
  );
}
