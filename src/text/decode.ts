import { isUtf8 } from 'node:buffer';

/** As much of a file as git reads to call it binary. */
const SAMPLE_BYTES = 8000;
/** Bytes 0x80 to 0x9f. Some releases of Node decode Windows-1252 as Latin-1, so TextDecoder will not do. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** A source file's text, whatever its encoding, without a byte order mark and with LF line ends. */
export function decodeText(bytes: Buffer): string {
  const order = utf16Order(bytes);
  const text = order === null ? decodeNarrow(bytes) : decodeWide(bytes, order);
  return text.replace(/^\ufeff/, '').replaceAll('\r\n', '\n');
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
  const decodeLine = (line: string): string => {
    const raw = Buffer.from(line, 'latin1');
    if (isUtf8(raw)) return raw.toString('utf8');
    return line.replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252.charAt(char.charCodeAt(0) - 0x80));
  };
  return bytes.toString('latin1').split('\n').map(decodeLine).join('\n');
}

function decodeWide(bytes: Buffer, order: 'le' | 'be'): string {
  const whole = bytes.subarray(0, bytes.length & ~1);
  return (order === 'le' ? whole : Buffer.from(whole).swap16()).toString('utf16le');
}

function utf16Order(bytes: Buffer): 'le' | 'be' | null {
  const length = Math.min(bytes.length, SAMPLE_BYTES) & ~1;
  if (length === 0) return null;
  const mark = bytes.readUInt16BE(0);
  const marked = mark === 0xfffe ? 'le' : mark === 0xfeff ? 'be' : null;
  if (marked === null && (bytes.length % 2 === 1 || !bytes.subarray(0, length).includes(0))) return null;

  for (const order of marked === null ? (['le', 'be'] as const) : ([marked] as const)) {
    let ascii = 0;
    let controls = 0;
    for (let at = 0; at < length; at += 2) {
      const unit = order === 'le' ? bytes.readUInt16LE(at) : bytes.readUInt16BE(at);
      if (isControl(unit)) controls++;
      else if (unit < 0x80) ascii++;
    }
    const units = length / 2;
    // Without a mark, the evidence is ASCII, of which code in any language has plenty.
    if (marked === null ? controls === 0 && ascii * 3 > units : controls * 20 <= units) return order;
  }
  return null;
}

/** Other than white space and escape. */
function isControl(code: number): boolean {
  return code < 0x09 || (code > 0x0d && code < 0x20 && code !== 0x1b);
}
