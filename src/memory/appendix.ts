import { isUtf8 } from 'node:buffer';
import { decodeNarrow, decodeWide, userTextOrder } from '../text/decode.ts';

/** The bytes that add `lines` to a file that holds `before`, in its encoding and with its line ends. */
export function appendix(before: Buffer, lines: readonly string[]): Buffer {
  const order = userTextOrder(before);
  const raw = order ? decodeWide(before, order) : decodeNarrow(before);
  const end = /\r\r\n|\r\n?|\n/.exec(raw)?.[0] ?? '\n';
  const lead = raw === '' || raw === '\ufeff' || /[\r\n]$/.test(raw) ? '' : end;
  const parts = [lead, ...lines.map((line) => line + end)];
  if (order) {
    const bytes = Buffer.from(parts.join(''), 'utf16le');
    return order === 'be' ? bytes.swap16() : bytes;
  }
  return isUtf8(before) ? Buffer.from(parts.join('')) : Buffer.concat(parts.map(inLegacyCode));
}

/** A line that Latin-1 would not give back goes in as UTF-8, which Muster reads line by line. */
function inLegacyCode(line: string): Buffer {
  const bytes = Buffer.from(line, 'latin1');
  return decodeNarrow(bytes) === line ? bytes : Buffer.from(line);
}
