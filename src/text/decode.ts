import { isUtf8 } from 'node:buffer';

/** As much of a file as git reads to call it binary. */
const SAMPLE_BYTES = 8000;
/** Bytes 0x80 to 0x9f. Some releases of Node decode Windows-1252 as Latin-1, so TextDecoder will not do. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const WIDE_OR_STRAY = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
const PIECE = 2 ** 20;

/** A source file's text, whatever its encoding, without a byte order mark and with LF line ends. */
export function decodeText(bytes: Buffer): string {
  const order = utf16Order(bytes);
  const text = order === null ? decodeNarrow(bytes) : decodeWide(bytes, order);
  return text.replace(/^\ufeff/, '').replaceAll('\r\n', '\n');
}

/**
 * A file that a user wrote for Muster. Its lines need not be git's, so a lone CR ends one too.
 * Null for what is no text, and for a file that was continued in another encoding, as a shell's `>>` can do.
 */
export function decodeUserText(bytes: Buffer): string | null {
  const order = userTextOrder(bytes);
  if (order === null ? isBinary(bytes) : bytes.length % 2 === 1) return null;
  const marked = bytes.toString('latin1', 0, 3) === '\xef\xbb\xbf';
  const text = order === null ? decodeNarrow(bytes.subarray(marked ? 3 : 0)) : decodeWide(bytes, order);
  if (/\0[^\0]\0[^\0]\0/.test(text)) return null;
  return inPieces(text.replace(/^\ufeff+/, ''), (piece) => piece.split(/\r\r\n|\r\n?/).join('\n'));
}

/** The byte order, if this is UTF-16. Prose in some scripts has little ASCII but its line ends. */
export function userTextOrder(bytes: Buffer): 'le' | 'be' | null {
  return utf16Order(bytes) ?? (isBinary(bytes) ? utf16Order(bytes, 1 / 200) : null);
}

/** UTF-16 is not binary, and neither is source code with a stray NUL, which would otherwise escape review. */
export function isBinary(bytes: Buffer): boolean {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  if (!sample.includes(0) || utf16Order(bytes) !== null) return false;
  const controls = sample.filter(isControl).length;
  return controls * 20 > sample.length || !sample.includes(0x0a) || !isUtf8(bytes);
}

/**
 * UTF-8, else Windows-1252. The choice is made for each line, so that a line
 * reads the same in a diff as in its file, and one bad byte spoils no other line.
 */
export function decodeNarrow(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString('utf8');
  return inPieces(bytes.toString('latin1'), (piece) => piece.replace(/[^\r\n]+/g, decodeLine));
}

/** Takes a line with one character for each byte. */
function decodeLine(line: string): string {
  if (!/[\x80-\xff]/.test(line)) return line;
  const legacy = (text: string): string =>
    text.replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252.charAt(char.charCodeAt(0) - 0x80));
  const utf8 = (text: string): string | undefined => {
    const raw = Buffer.from(text, 'latin1');
    return isUtf8(raw) ? raw.toString('utf8') : undefined;
  };
  if (!/[\xc2-\xf4][\x80-\xbf]/.test(line)) return legacy(line);
  const whole = utf8(line);
  if (whole !== undefined || line.length > PIECE) return whole ?? legacy(line);
  // Windows-1252 passes for UTF-8 now and then, so the greater part of the line decides.
  const lead = (line.match(WIDE_OR_STRAY) ?? []).reduce((sum, part) => sum + (part.length > 1 ? 1 : -1), 0);
  return lead > 0 ? line.replace(WIDE_OR_STRAY, (part) => utf8(part) ?? legacy(part)) : legacy(line);
}

/** V8 aborts the process when one replacement has tens of millions of matches. Pieces end with a line. */
function inPieces(text: string, change: (piece: string) => string): string {
  const lineEnd = /\r\r\n|\r\n?|\n/g;
  let changed = '';
  for (let from = 0; from < text.length; ) {
    lineEnd.lastIndex = from + PIECE;
    const to = lineEnd.test(text) ? lineEnd.lastIndex : text.length;
    changed += change(text.slice(from, to));
    from = to;
  }
  return changed;
}

export function decodeWide(bytes: Buffer, order: 'le' | 'be'): string {
  const whole = bytes.subarray(0, bytes.length & ~1);
  return (order === 'le' ? whole : Buffer.from(whole).swap16()).toString('utf16le');
}

function utf16Order(bytes: Buffer, leastAscii = 1 / 3): 'le' | 'be' | null {
  const length = Math.min(bytes.length, SAMPLE_BYTES) & ~1;
  if (length === 0) return null;
  const mark = bytes.readUInt16BE(0);
  const marked = mark === 0xfffe ? 'le' : mark === 0xfeff ? 'be' : null;
  if (marked === null && (bytes.length % 2 === 1 || !bytes.subarray(0, length).includes(0))) return null;

  let best: 'le' | 'be' | null = null;
  let mostAscii = (length / 2) * leastAscii;
  for (const order of marked === null ? (['le', 'be'] as const) : ([marked] as const)) {
    let ascii = 0;
    let controls = 0;
    for (let at = 0; at < length; at += 2) {
      const unit = order === 'le' ? bytes.readUInt16LE(at) : bytes.readUInt16BE(at);
      if (isControl(unit)) controls++;
      else if (unit < 0x80) ascii++;
    }
    if (marked !== null) return controls * 20 <= length / 2 ? order : null;
    // Without a mark, the evidence is ASCII, of which code in any language has plenty.
    if (controls === 0 && ascii > mostAscii) [best, mostAscii] = [order, ascii];
  }
  return best;
}

/** Other than white space and escape. */
function isControl(code: number): boolean {
  return code < 0x09 || (code > 0x0d && code < 0x20 && code !== 0x1b);
}
