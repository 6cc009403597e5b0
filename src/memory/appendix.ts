import { decodeText } from '../text/decode.ts';

/** The bytes that add `lines` to a file that holds `before`, in its encoding and with its line ends. */
export function appendix(before: Buffer, lines: readonly string[]): Buffer {
  const order = wideOrder(before);
  const whole = Buffer.from(before.subarray(0, before.length & ~1));
  const raw = order ? (order === 'be' ? whole.swap16() : whole).toString('utf16le') : before.toString('latin1');
  const end = /\r\n?|\n/.exec(raw)?.[0] ?? '\n';
  const lead = decodeText(before) === '' || /[\r\n]$/.test(raw) ? '' : end;
  const text = lead + lines.map((line) => line + end).join('');
  if (order) return order === 'be' ? Buffer.from(text, 'utf16le').swap16() : Buffer.from(text, 'utf16le');
  if (Buffer.from(before.toString('utf8')).equals(before)) return Buffer.from(text);
  // A legacy code page. Lines that it cannot hold go in as UTF-8, which Muster reads line by line.
  return Buffer.concat(
    text.split(/(?<=\n)/).map((line) => Buffer.from(line, /[^\t-~\xa0-\xff]/.test(line) ? 'utf8' : 'latin1')),
  );
}

function wideOrder(bytes: Buffer): 'le' | 'be' | undefined {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? 'be' : undefined;
}
