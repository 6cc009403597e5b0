import type { ChangedFile } from '../../git/changed-file.ts';
import { definedOn } from '../guess-outline.ts';
import { type Language, languageOf } from '../language.ts';

/** A run of changed lines, placed in the new file. */
export interface Edit {
  /** The first added line, or the line before a plain deletion. */
  line: number;
  /** Of its first line that is not blank. */
  indent: number;
  /** The line from which to look upwards for what holds it. */
  above: number;
  removed: string[];
  added: string[];
}

/** A definition found by indentation alone. */
export interface Owner {
  name: string;
  kind: string;
  line: number;
}

const SKIPPED = /^\s*(?:$|[)\]{]|\/[/*]|\*|#|where\b)/;
/** How far above an edit its definition is looked for. */
const MOST_LINES_UP = 1000;

/** A changed file with its new text, and what can be told of it without parsing. */
export class ChangedSource {
  readonly language: Language;
  readonly lines: string[];
  readonly edits: Edit[];
  private readonly owners = new Map<Edit, Owner[]>();

  constructor(
    readonly file: ChangedFile,
    readonly text: string,
  ) {
    this.language = languageOf(file.path);
    this.lines = text.split('\n');
    this.edits = editsOf(file);
  }

  /** Whether the hunks show every one of these lines of the new file. */
  shows(from: number, to = from): boolean {
    let next = from;
    for (const { newStart, newCount } of this.file.hunks) {
      if (newStart <= next) next = Math.max(next, newStart + newCount);
    }
    return next > to;
  }

  /** The definitions that an edit is inside, innermost first. */
  ownersOf(edit: Edit): Owner[] {
    const known = this.owners.get(edit);
    if (known) return known;
    const owners: Owner[] = [];
    let { indent } = edit;
    for (let line = edit.above; line > 0 && indent > 0 && line > edit.above - MOST_LINES_UP; line--) {
      const text = this.lines[line - 1] ?? '';
      if (indentOf(text) >= indent || SKIPPED.test(text)) continue;
      indent = indentOf(text);
      const found = definedOn(this.language, text);
      if (found) owners.push({ ...found, line });
    }
    this.owners.set(edit, owners);
    return owners;
  }

  /** The last line of the block that starts at `line`, by indentation. */
  endOf(line: number): number {
    const indent = indentOf(this.lines[line - 1] ?? '');
    let last = line;
    for (let next = line + 1; next <= this.lines.length; next++) {
      const text = this.lines[next - 1] ?? '';
      if (indentOf(text) > indent) last = next;
      else if (!SKIPPED.test(text)) return /^\s*(?:\}|end\b)/.test(text) ? next : last;
    }
    return last;
  }
}

/** -1 for a blank line. */
function indentOf(line: string): number {
  return line.search(/\S/);
}

function editsOf({ hunks }: ChangedFile): Edit[] {
  const edits: Edit[] = [];
  for (const { newStart, newCount, lines } of hunks) {
    let line = newCount === 0 ? newStart + 1 : newStart;
    let edit: Edit | undefined;
    for (const row of lines) {
      const [mark, text] = [row.charAt(0), row.slice(1)];
      if (mark === ' ') edit = undefined;
      else {
        if (!edit) {
          edit = { line: line - 1, above: line - 1, indent: -1, removed: [], added: [] };
          edits.push(edit);
        }
        if (edit.indent === -1) edit.indent = indentOf(text);
        if (mark === '+') edit.line = edit.above + 1;
        (mark === '+' ? edit.added : edit.removed).push(text);
      }
      if (mark !== '-') line++;
    }
  }
  return edits;
}
