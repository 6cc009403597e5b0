/** A source without whitespace, and the way back to its lines. */
export interface Squashed {
  text: string;
  /** The lines that are not blank: their number, their text, and where they start in `text`. */
  rows: { line: number; source: string; start: number }[];
}

const STRING_OR_COMMENT =
  /"(?:[^"\\\n]|\\.){0,500}"|'(?:[^'\\\n]|\\.){0,500}'|(?<![^\s{(,])\/\*[\s\S]{0,4000}?\*\/|(?<![^\s;])(?:\/\/|#(?= |$)).*|^[ \t]*-- .*/gm;
/** What follows Python's floor division, which is no comment. */
const DIVISOR = /^\/\/ ?(?:[\d(]|[a-z_][\w.]*(?:$|[(),[\]]| [-+*/%<>=]))/;

/** Drops whitespace, and makes all quotation marks one. */
export function squash(text: string): string {
  return text.replace(/[\s\u200b]+/g, '').replace(/['‘’“”]/g, '"');
}

export function squashSource(source: string): Squashed {
  const rows: Squashed['rows'] = [];
  const parts: string[] = [];
  let start = 0;
  for (const [index, line] of source.split('\n').entries()) {
    const part = squash(line);
    if (part === '') continue;
    rows.push({ line: index + 1, source: line, start });
    parts.push(part);
    start += part.length;
  }
  return { text: parts.join(''), rows };
}

/** Drops comments, semicolons and trailing commas, in whatever language, and keeps the line breaks. */
export function withoutTrivia(text: string): string {
  return text
    .replace(STRING_OR_COMMENT, (found: string, at: number) => {
      const divides = DIVISOR.test(found) && /[\w)\]] $/.test(text.slice(Math.max(0, at - 2), at));
      return divides || /^["']/.test(found) ? found : found.replace(/[^\n]+/g, ' ');
    })
    .replace(/;|,(?=\s*[)\]}])/g, ' ');
}
