import { exportedNames } from '../exported-names.ts';
import { definedOn } from '../guess-outline.ts';
import type { ChangedSource, Edit, Owner } from './changed-source.ts';

export interface ChangedSymbol {
  name: string;
  change: 'removed' | 'declaration' | 'body';
  /** What was defined in place of a removed one. */
  successor?: string;
}

const CONSTRUCTORS = ['constructor', '__init__', 'initialize', '__construct'];
/** Nothing calls these by name. */
const UNCALLED = /^(?:.|default|main|init|__\w+__)$/;
const ORDER = ['removed', 'declaration', 'body'];

/** The names that a file's hunks remove or change, the riskiest first. New names have no old callers to break. */
export function changedSymbols(source: ChangedSource): ChangedSymbol[] {
  const symbols = new Map<string, ChangedSymbol>();
  const note = (symbol: ChangedSymbol): void => {
    const known = symbols.get(symbol.name);
    if (UNCALLED.test(symbol.name) || (known && ORDER.indexOf(known.change) <= ORDER.indexOf(symbol.change))) return;
    symbols.set(symbol.name, symbol);
  };
  const noteOwned = (name: string, owners: readonly Owner[], change: ChangedSymbol['change']): void => {
    const called = CONSTRUCTORS.includes(name) ? owners.find(({ kind }) => kind === 'type')?.name : name;
    if (called !== undefined) note({ name: called, change });
  };

  for (const edit of source.edits) {
    const owners = source.ownersOf(edit);
    // What a function holds is its own affair, so the outermost one is what others call.
    const holder = owners.findLast(({ kind }) => kind === 'function');
    const before = holder ? [] : namesIn(source, edit.removed);
    const after = holder ? [] : namesIn(source, edit.added);
    for (const name of before) {
      if (after.includes(name) || CONSTRUCTORS.includes(name) || stillOffers(source, name)) {
        const isSame = (line: string): boolean => !line.includes(name) || edit.added.includes(line);
        noteOwned(name, owners, edit.removed.every(isSame) ? 'body' : 'declaration');
      } else {
        const successor = before.length === 1 && after.length === 1 ? after[0] : undefined;
        note({ name, change: 'removed', successor });
      }
    }
    for (const name of droppedExports(source, edit)) note({ name, change: 'removed' });
    const owner = holder ?? (before.length + after.length === 0 ? owners[0] : undefined);
    if (owner) noteOwned(owner.name, owners, inParameters(source, owner, edit) ? 'declaration' : 'body');
  }
  return [...symbols.values()].sort((a, b) => ORDER.indexOf(a.change) - ORDER.indexOf(b.change));
}

/** Those that the lines define, but not inside a function that they also define. */
function namesIn({ language }: ChangedSource, lines: readonly string[]): string[] {
  const names: string[] = [];
  let functionIndent = Number.POSITIVE_INFINITY;
  for (const line of lines) {
    const indent = line.search(/\S/);
    if (indent === -1 || indent > functionIndent) continue;
    const found = definedOn(language, line);
    if (found) names.push(found.name);
    if (!/^\s*[){]/.test(line)) functionIndent = found?.kind === 'function' ? indent : Number.POSITIVE_INFINITY;
  }
  return names;
}

/** Whether the new text defines the name elsewhere, or takes it from another file. */
function stillOffers({ language, lines }: ChangedSource, name: string): boolean {
  const holds = (line: string): boolean => line.includes(name) && line.split(/[^\w$]+/).includes(name);
  const forwards = /^(?:export (?:type )?\{|pub use |from \S+ import )/;
  return lines.some((line) => holds(line) && (forwards.test(line) || definedOn(language, line)?.name === name));
}

function droppedExports({ language, text }: ChangedSource, { removed }: Edit): string[] {
  const listed = (code: string): Set<string> => exportedNames(language, code.replace(/\} ?from\b/g, '};'));
  const before = [...listed(removed.join('\n'))];
  if (before.length === 0) return [];
  const now = listed(text);
  const declared = text.split('\n').filter((line) => line.startsWith('export '));
  return before.filter((name) => !now.has(name) && !declared.some((line) => definedOn(language, line)?.name === name));
}

/** Whether the edit lies in a parameter list that spans lines. */
function inParameters({ lines }: ChangedSource, owner: Owner, edit: Edit): boolean {
  if (owner.kind !== 'function' || !/[(,]\{?$/.test(lines[owner.line - 1] ?? '')) return false;
  return !lines.slice(owner.line, edit.above).some((line) => /^\s*\}?\)|\) ?\{$|\):$/.test(line));
}
