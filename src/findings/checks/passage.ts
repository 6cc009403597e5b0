import { codeOnly } from '../../context/code-only.ts';
import { isCode, type Language, languageOf } from '../../context/language.ts';
import type { ChangedFile, Hunk } from '../../git/changed-file.ts';
import type { Claim } from '../finding.ts';

export interface Row {
  line: number;
  text: string;
  /** The text with comments and the insides of strings blanked. */
  code: string;
  /** Added on the new side, deleted on the old. */
  changed: boolean;
  /** Shared by the deleted and added rows of one edit in a hunk. */
  edit: number;
}

/** One side of a hunk. Its context lines show what surrounds a changed one. */
export interface Passage {
  path: string;
  language: Language;
  hunk: Hunk;
  rows: Row[];
}

/** What a check found, on rows of the passage that it was given. */
export interface Hit extends Pick<Claim, 'reviewer' | 'severity' | 'confidence' | 'title' | 'why' | 'fix'> {
  row: Row;
}

export function passagesOf(file: ChangedFile, side: 'new' | 'old'): Passage[] {
  const language = languageOf(file.path);
  const other = side === 'new' ? '-' : '+';
  return file.hunks.map((hunk) => {
    const start = side === 'new' ? hunk.newStart : hunk.oldStart;
    const rows: Row[] = [];
    let edit = 0;
    for (const marked of hunk.lines) {
      if (marked[0] === ' ') edit++;
      if (marked[0] === other) continue;
      const text = marked.slice(1);
      rows.push({ line: start + rows.length, text, code: text, changed: marked[0] !== ' ', edit });
    }
    if (!file.leftOut && isCode(language)) {
      const text = textOf(rows);
      const opener = start > 1 ? missingOpener(language, text) : '';
      const code = codeOnly(language, opener + text)
        .slice(opener.length)
        .split('\n');
      for (const [index, row] of rows.entries()) row.code = code[index] ?? '';
    }
    return { path: file.path, language, hunk, rows };
  });
}

export function textOf(rows: readonly Row[]): string {
  return rows.map((row) => row.text).join('\n');
}

/** A hunk can begin inside a comment or a string. The first delimiter tells, if it looks like an end. */
function missingOpener(language: Language, text: string): string {
  const first = (language === 'python' ? /"""|'''/ : /\/\*|\*\/|`|"""/).exec(text);
  if (!first || first[0] === '/*' || language === 'ruby' || language === 'script') return '';
  const before = text.slice(0, first.index);
  const lead = before.slice(before.lastIndexOf('\n') + 1);
  const after = text.slice(first.index + first[0].length).split('\n', 1)[0] ?? '';
  if (first[0] === '*/') return after.trim() === '' && !/["'`]|\/\//.test(lead) ? '/* ' : '';
  if (first[0] === '`' && language !== 'javascript' && language !== 'go') return '';
  const ends = /^(?:[\s;,)]*$|\.\w+\()/.test(after);
  const opens =
    /[=(,:[]$|\breturn$/.test(before.trimEnd().slice(-8)) || /(?:\b[rfb]{1,2}|\/\/.*)$/.test(lead.slice(-200));
  const tagged = first[0] === '`' && /\w$/.test(lead) && after === '';
  return ends && !opens && !tagged ? `${first[0]} ` : '';
}
