/** A fenced block or a code span of Markdown. */
export const MARKDOWN_CODE = /```[\s\S]*?(?:```|$)|`[^`\n]*`/g;
const CODE_OR_COMMENT = new RegExp(`${MARKDOWN_CODE.source}|<!--[\\s\\S]*?(?:-->|$)`, 'g');

/** Comments hold a template's hints, and words that no person reading the page would see. In code they show. */
export function withoutComments(markdown: string): string {
  return markdown.replace(CODE_OR_COMMENT, (match) => (match.startsWith('<') ? '' : match));
}
