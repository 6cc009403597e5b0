import type { ChangedFile, Hunk } from '../../git/changed-file.ts';
import { MASK, maskSecrets, mayHoldSecret } from '../../text/secrets.ts';
import type { Claim } from '../finding.ts';
import { CONFLICT_CLUE, findConflicts } from './find-conflicts.ts';
import { findCredentials } from './find-credentials.ts';
import { findLeftovers, LEFTOVER_CLUE } from './find-leftovers.ts';
import { findNewSkips, SKIP_CLUE } from './find-new-skips.ts';
import { type Hit, type Passage, passagesOf, textOf } from './passage.ts';

const LONGEST_QUOTE = 200;

/** What can be found on added lines with no model. No claim holds a secret in full. */
export function runChecks(files: ChangedFile[]): Claim[] {
  const texts = files.filter((file) => file.kind === 'file' && file.leftOut !== 'binary');
  const reviewable = texts.filter((file) => !file.leftOut);
  const passages = reviewable.flatMap(suspectPassages);
  const leftOut = texts.filter((file) => file.leftOut).flatMap(suspectPassages);
  const skips = findNewSkips(passages, () => reviewable.flatMap((file) => passagesOf(file, 'old')));
  return [
    ...passages.flatMap((passage) =>
      toClaims(passage, [
        ...findCredentials(passage, false),
        ...findConflicts(passage),
        ...findLeftovers(passage),
        ...(skips.get(passage) ?? []),
      ]),
    ),
    ...leftOut.flatMap((passage) => toClaims(passage, [...findCredentials(passage, true), ...findConflicts(passage)])),
  ];
}

/** Telling code from comments and strings is the costly part, and few hunks hold anything that calls for it. */
function suspectPassages(file: ChangedFile): Passage[] {
  const isSuspect = ({ lines }: Hunk): boolean => {
    const added = lines.filter((line) => line.startsWith('+')).join('\n');
    if (added === '') return false;
    // A private key is known by its header, which may be an unchanged line.
    const inKey = lines.some((line) => line.includes('-----BEGIN'));
    return inKey || mayHoldSecret(added) || [CONFLICT_CLUE, LEFTOVER_CLUE, SKIP_CLUE].some((clue) => clue.test(added));
  };
  return passagesOf({ ...file, hunks: file.hunks.filter(isSuspect) }, 'new');
}

function toClaims({ path, rows, hunk }: Passage, hits: Hit[]): Claim[] {
  if (hits.length === 0) return [];
  // Masked as a whole, since only the lines above it give away a line of a private key.
  const masked = maskSecrets(textOf(rows)).split('\n');
  return hits
    .filter(({ row }) => !row.text.includes('muster:allow'))
    .sort((a, b) => a.row.line - b.row.line)
    .map(({ row: { line }, ...hit }) => {
      const quote = shorten(masked[line - hunk.newStart]?.trim() ?? '');
      return { ...hit, path, line, endLine: line, side: 'new', quote, anchored: true };
    });
}

/** Keeps the part of a long line where a secret stood, if one did. */
function shorten(line: string): string {
  if (line.length <= LONGEST_QUOTE) return line;
  const start = Math.max(0, line.indexOf(MASK) - LONGEST_QUOTE / 2);
  const end = start + LONGEST_QUOTE;
  return (start > 0 ? '…' : '') + line.slice(start, end) + (end < line.length ? '…' : '');
}
