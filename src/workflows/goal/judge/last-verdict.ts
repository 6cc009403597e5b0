const FENCE = /^\s*(?:(?:[-*+]|\d+[.)])\s+)?(`{3,}|~{3,})(.*)$/;
const HTML_BLOCK = /<(pre|code|blockquote)\b[^>]*>[\s\S]*?(?:<\/\1>|$)|<!--[\s\S]*?(?:-->|$)/gi;
/** Inline code and quotations, which may run over several lines of a paragraph. */
const SPAN = /(`+)(?!`)[\s\S]*?(?<!`)\1(?!`)|(?<!\w)"[^"]*"|“[^”]*”/g;
/** After a heading's marks, a bullet or a symbol, and "final" or the like, but not after a quotation mark. */
const VERDICT = /^[^\p{L}'‘"“«`…|]*(?:(?:final|overall|review|my)\s+)?VERDICT\s*:(.*)$/iu;

/** What the last `VERDICT:` line says that is the reviewer's own, and not quoted or code. */
export function lastVerdict(output: string): string | undefined {
  const paragraphs = ownLines(output)
    .join('\n')
    .replace(HTML_BLOCK, '…')
    .split(/\n\s*\n/);
  const lines = paragraphs.flatMap((paragraph) => paragraph.replace(SPAN, '…').split('\n'));
  const said = lines.flatMap((line) => VERDICT.exec(line.replace(/[*_]/g, ''))?.[1] ?? []).at(-1);
  return said?.replace(/\s#+\s*$/, '').trim();
}

export function approves(verdict: string | undefined): boolean {
  return /^(✅\s*)?APPROVED[.!]?(\s*✅)?$/i.test(verdict ?? '');
}

/** The lines, with those of code blocks and block quotes left blank. */
function ownLines(output: string): string[] {
  let open: string | undefined;
  return output.split(/\r\n?|\n/).map((line) => {
    const [, marks, after = ''] = FENCE.exec(line) ?? [];
    if (open !== undefined) {
      if (marks?.startsWith(open) && after.trim() === '' && line.trim() === marks) open = undefined;
      return '';
    }
    if (marks !== undefined && !(marks.startsWith('`') && after.includes('`'))) {
      open = marks;
      return '';
    }
    return /^( {4}| {0,3}\t|\s*(?:(?:[-*+]|\d+[.)])\s+)*>)/.test(line) ? '' : line;
  });
}
