import { lineFinder } from '../../context/line-finder.ts';
import { countBelow } from '../../count-below.ts';
import type { ChangedFile } from '../../git/changed-file.ts';
import { decodeText } from '../../text/decode.ts';
import { maskSecrets } from '../../text/secrets.ts';
import type { Place } from '../finding.ts';
import type { Region } from './parse-sarif.ts';

const MOST_QUOTED_LINES = 5;
const LONGEST_LINE = 400;

/** One changed file, ready to say which of a tool's regions the change touched. */
export class ChangedLines {
  private readonly added = new Set<number>();
  private readonly lines: string[];
  /** For offsets in characters and in bytes. Few tools give offsets, so each is made on demand. */
  private readonly finders: Partial<Record<'utf8' | 'latin1', (offset: number) => number>> = {};
  private readonly addedInOrder: number[];

  constructor(
    private readonly file: ChangedFile,
    private readonly bytes: Buffer,
  ) {
    // Masked as a whole, since only the lines above it give away a line of a private key.
    this.lines = maskSecrets(decodeText(bytes)).split('\n');
    for (const hunk of file.hunks) {
      const kept = hunk.lines.filter((text) => !text.startsWith('-'));
      for (const [at, text] of kept.entries()) if (text.startsWith('+')) this.added.add(hunk.newStart + at);
    }
    this.addedInOrder = [...this.added];
  }

  /** The first changed lines of a region. A result about a whole file is the change's own only if the file is new. */
  place(region: Region | null | undefined): Place | 'unchanged' | 'no line' | 'past the end' {
    const start = this.startOf(region);
    if (start === undefined && this.file.status !== 'added') return 'no line';
    const first = start ?? this.lines.findIndex((text) => text.trim() !== '') + 1;
    if (first > this.lines.length) return 'past the end';
    // The end column is exclusive, so a region that ends in column 1 holds nothing of that line.
    const end = (region?.endLine ?? first) - Number(region?.endColumn === 1);
    const last = Math.min(Math.max(first, end), this.lines.length);
    const line = this.addedInOrder[countBelow(this.addedInOrder, first)] ?? last + 1;
    if (line > last) return 'unchanged';
    let endLine = line;
    while (endLine < last && endLine - line + 1 < MOST_QUOTED_LINES && this.added.has(endLine + 1)) endLine++;
    const quote = this.lines.slice(line - 1, endLine).map((text) => text.slice(0, LONGEST_LINE));
    return { path: this.file.path, line, endLine, side: 'new', quote: quote.join('\n').trim() };
  }

  private startOf(region: Region | null | undefined): number | undefined {
    const { startLine, charOffset, byteOffset } = region ?? {};
    if (startLine && startLine > 0) return startLine;
    const isSet = (offset: number | null | undefined): offset is number => typeof offset === 'number' && offset >= 0;
    if (isSet(charOffset)) return this.lineAt(charOffset, 'utf8');
    return isSet(byteOffset) ? this.lineAt(byteOffset, 'latin1') : undefined;
  }

  private lineAt(offset: number, unit: 'utf8' | 'latin1'): number {
    this.finders[unit] ??= lineFinder(this.bytes.toString(unit));
    return this.finders[unit](offset);
  }
}
