import { decodeText } from '../text/decode.ts';

const HEADER_BYTES = 4096;
const HEADER_LINES = 30;
const LONG_LINE_BYTES = 500;

const COMMENT = /^\s*(?:\/\/+|\/\*+!?|\*|#+|--|;+|%+|<!--|\(\*|"""|''')\s*(.*)/;
/** In Markdown, `#` and `*` begin prose. */
const MARKDOWN_COMMENT = /^\s*<!--\s*(.*)/;
/** What generators write about the file itself, as opposed to a remark on generated ids or generated files. */
const MARKERS = [
  /^@generated\b|^<auto-?generated/i,
  /^(\w+[:!] *)?this (file|code|source) (is|was|has been) (auto-?|automatically |machine[- ])@?generated\b/i,
  /^(\w+[:!] *)?(code |file |this (file|code) (is|was) )?(auto-?|automatically )?generated\b.*\bdo not (edit|modify)\b/i,
  /^do not (edit|modify)( this file)?( by hand| manually)? *[-.:!,].*\b(auto)?generated\b/i,
  /^(auto-?|automatically )generated (by|file|from)\b/i,
];

/** Whether a file is minified, by its shape, or generated, by a comment at its top. */
export function reasonByContent(path: string, bytes: Buffer): 'minified' | 'generated' | undefined {
  if (/\.([cm]?js|css)$/.test(path) && isMinified(bytes)) return 'minified';
  const comment = /\.(mdx?|markdown|txt|rst)$/i.test(path) ? MARKDOWN_COMMENT : COMMENT;
  const header = decodeText(bytes.subarray(0, HEADER_BYTES)).split('\n', HEADER_LINES);
  const isMarked = header.some((line) => {
    const text = comment.exec(line)?.[1];
    return text !== undefined && MARKERS.some((marker) => marker.test(text));
  });
  return isMarked ? 'generated' : undefined;
}

/** Nearly all of it lies on long lines of code. Source with one embedded image or key does not. */
function isMinified(bytes: Buffer): boolean {
  let packed = 0;
  for (let start = 0; start < bytes.length; ) {
    const found = bytes.indexOf(0x0a, start);
    const end = found < 0 ? bytes.length : found;
    if (end - start > LONG_LINE_BYTES && isDense(bytes.subarray(start, end))) packed += end - start;
    start = end + 1;
  }
  return packed > bytes.length * 0.8;
}

function isDense(line: Buffer): boolean {
  let marks = 0;
  // Semicolons, opening braces and opening parentheses.
  for (const byte of line) if (byte === 0x3b || byte === 0x7b || byte === 0x28) marks++;
  return marks * 100 > line.length;
}
