import { isCode } from '../../context/language.ts';
import type { Hit, Passage, Row } from './passage.ts';

export const CONFLICT_CLUE = /<{7}|>{7}|\|{7}|={7}/;

/** One hit for each unresolved conflict, and for each marker that a resolution left behind. */
export function findConflicts({ path, language, rows }: Passage): Hit[] {
  if (/\.(?:patch|diff|snap)$/.test(path)) return [];
  const hits: Hit[] = [];
  let fenced = false;
  let reported = false;
  for (const [index, row] of rows.entries()) {
    // A marker in a fence is an example. One that a conflict's side opens ends with the conflict.
    if (language === 'prose' && !reported && /^ {0,3}(?:```|~~~)/.test(row.text)) fenced = !fenced;
    const marker = fenced ? undefined : /^(?:([<>|])\1{6}(?: (?![<>|])|$)|={7}$)/.exec(row.code.trimEnd())?.[0][0];
    if (!marker) continue;
    if (row.changed && !reported && (marker !== '=' || (isCode(language) && !isHeading(rows[index - 1])))) {
      hits.push({
        row,
        reviewer: 'check:conflict',
        severity: 'critical',
        confidence: 100,
        title: 'Unresolved merge conflict marker',
        why: 'The file still holds a marker from a merge, so it will not parse or will show both versions.',
        fix: 'Keep the intended lines and delete the markers.',
      });
      reported = true;
    }
    if (marker === '>') reported = false;
  }
  return hits;
}

/** A docstring can hold a heading such as "Returns", underlined with seven signs. */
function isHeading(row: Row | undefined): boolean {
  return /^[A-Za-z][\w ]{0,6}$/.test(row?.text ?? '');
}
