import { MASK, maskSecrets } from '../text/secrets.ts';
import type { Lines } from './finding.ts';
import { matchPieces, type Piece } from './match-pieces.ts';
import { quoteReadings } from './quote-readings.ts';
import { squash, squashSource, withoutTrivia } from './squash.ts';

/** How many lines of code one elision may stand for. */
const ELIDED_LINES = 80;
/** How many lines of code may be missing between two quoted lines with no elision to say so. */
const DROPPED_LINES = 2;
/** An inexact match must be this many lines nearer than an exact one to beat it. */
const SLIP_PENALTY = 20;
/** An inexact quote with fewer letters and digits than this could be anything. */
const LEAST_SUBSTANCE = 4;

const COMMENTED_DOTS =
  /\{?\/\*[^*\n]{0,80}(?:\.{3}|…)[^*\n]{0,80}\*\/\}?|<!-- ?(?:\.{3}|…)[^>\n]{0,80}>|(?<!\S)(?:\/\/|#|--) ?(?:\.{3}|…).*|^[ \t]*(?:\/\/|#) .{0,80}(?:\.{3}|…)$/gm;
const NOTED_DOTS = /\[(?:\.{3}|…)\]|^[ \t]*(?:\(\.{3}\)|(?:\.{3}|…) ?\(?[\w ]{1,60}(?:\)|\.{3}|…))$/gm;
/** Three dots, unless they spread what follows. */
const BARE_DOTS = /(?<![^\s([{,])\.{3,}(?![\w$[({.])|(?<=[^\s([{,.])\.{3,}/g;

/** The lines of `source` that `quote` shows, nearest to line `near`; null if the code is not there. */
export function locateQuote(source: string, quote: string, near: number): Lines | null {
  if (!quote.includes(MASK)) return locate(source, quote, near);
  // Some secrets are known only by their surroundings, so the source may not mask as the quote did.
  return locate(maskSecrets(source), quote, near) ?? locate(source, quote.replaceAll(MASK, '…'), near);
}

function locate(source: string, quote: string, near: number): Lines | null {
  const readings = quoteReadings(quote).filter((reading) => substance(reading) > 0);
  const whole = squashSource(source);
  const matches = (toPieces: (reading: string) => Piece[], within = whole): Lines[] =>
    readings.flatMap((reading) => matchPieces(within, toPieces(reading), near));

  const exact = nearest(matches(literalPieces), near) ?? nearest(matches(elidedPieces), near);
  if (exact && distance(exact, near) <= SLIP_PENALTY) return exact;
  const loose = nearest(matches(linePieces, squashSource(withoutTrivia(source))), near);
  return exact && (!loose || distance(exact, near) <= distance(loose, near) + SLIP_PENALTY) ? exact : loose;
}

function literalPieces(reading: string): Piece[] {
  return [{ text: squash(reading), gap: 0, cutStart: false, cutEnd: false }];
}

function elidedPieces(reading: string): Piece[] {
  const parts = splitAtElisions(reading);
  if (parts.length === 1) return [];
  return ifSubstantial(
    parts.map((part, index) => ({
      text: squash(part),
      gap: ELIDED_LINES,
      cutStart: index > 0 && /^\S/.test(part),
      cutEnd: index < parts.length - 1 && /\S$/.test(part),
    })),
  );
}

/** One piece for each line, every one of which must be there; closing punctuation is optional. */
function linePieces(reading: string): Piece[] {
  const parts = splitAtElisions(reading);
  const pieces: Piece[] = [];
  let elided = true;
  for (const [partIndex, part] of parts.entries()) {
    const lines = withoutTrivia(part).split('\n');
    for (const [index, line] of lines.entries()) {
      const text = squash(line);
      const cutStart = partIndex > 0 && index === 0;
      const cutEnd = partIndex < parts.length - 1 && index === lines.length - 1;
      const body = substance(text) === 0 ? '' : text.replace(/(?:[{,]|\}[)\]]{0,3}){1,8}$/, '');
      if (body !== '') {
        const gap = elided ? ELIDED_LINES : DROPPED_LINES;
        pieces.push({ text: body, gap, cutStart, cutEnd, startsLine: !elided, endsLine: !cutEnd });
        elided = false;
      }
      const closers = text.slice(body.length);
      if (closers !== '' && pieces.length > 0) pieces.push({ text: closers, gap: 0, cutStart, cutEnd, optional: true });
    }
    elided = true;
  }
  return ifSubstantial(pieces);
}

function splitAtElisions(reading: string): string[] {
  return reading.replace(COMMENTED_DOTS, ' … ').replace(NOTED_DOTS, ' … ').replace(BARE_DOTS, '…').split('…');
}

function ifSubstantial(pieces: Piece[]): Piece[] {
  const enough = substance(pieces.map(({ text }) => text).join('')) >= LEAST_SUBSTANCE;
  return enough ? pieces.filter(({ text }) => text !== '') : [];
}

function substance(text: string): number {
  return text.replace(/[^\p{L}\p{N}]+/gu, '').length;
}

function nearest(matches: Lines[], near: number): Lines | null {
  const byNearness = (a: Lines, b: Lines): number =>
    distance(a, near) - distance(b, near) || Math.abs(a.line - near) - Math.abs(b.line - near);
  return matches.toSorted(byNearness)[0] ?? null;
}

function distance({ line, endLine }: Lines, near: number): number {
  return Math.max(0, line - near, near - endLine);
}
