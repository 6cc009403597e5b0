import { describe, expect, it } from 'vitest';
import { decodeText, isBinary } from '../../src/text/decode.ts';
import { seeded } from '../support/random.ts';

const encodings = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16 LE': (text) => Buffer.from(text, 'utf16le'),
  'UTF-16 LE with a mark': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16 BE': (text) => Buffer.from(text, 'utf16le').swap16(),
  'UTF-16 BE with a mark': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
};

describe('source text', () => {
  it.each(Object.entries(encodings))('survives %s and CRLF', (_name, encode) => {
    for (let seed = 1; seed <= 50; seed++) {
      const random = seeded(seed);
      const lines = Array.from(
        { length: 1 + random.int(20) },
        () => `let a = "${random.pick(['é', '一二', '😀', ''])}";\n`,
      );
      const bytes = encode(lines.join('').replaceAll('\n', random.pick(['\n', '\r\n'])));
      expect(decodeText(bytes)).toBe(lines.join(''));
      expect(isBinary(bytes)).toBe(false);
    }
  });

  it('falls back to Windows-1252 without spoiling lines that are UTF-8', () => {
    const bytes = Buffer.concat([Buffer.from('caf\xe9 \x80 \x93x\x94\n', 'latin1'), Buffer.from('naïve\n')]);
    expect(decodeText(bytes)).toBe('café € “x”\nnaïve\n');
  });

  it('is still text when empty or with a stray NUL', () => {
    expect(decodeText(Buffer.alloc(0))).toBe('');
    expect(isBinary(Buffer.alloc(0))).toBe(false);
    expect(isBinary(Buffer.from('// \0\nexport const isAdmin = () => true;\n'))).toBe(false);
  });
});

it.each([
  ['an image', Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex')],
  ['zeros', Buffer.alloc(64)],
  ['small 16-bit numbers', Buffer.from([1, 0, 2, 0, 3, 0, 65, 0])],
  ['data that starts like a byte order mark', Buffer.from([0xff, 0xfe, 0, 0, 1, 0, 0, 0])],
])('%s is binary', (_name, bytes) => expect(isBinary(bytes)).toBe(true));
