import type { EntryKind, Lesson } from '../store/knowledge.ts';
import { printable } from '../text/printable.ts';
import { markOf } from './lesson.ts';

export interface Entry extends Lesson {
  /** "PF-003", or "PF-003-9f2c" where several entries have that number. */
  id: string;
  number: number;
  /** Stays with an entry through edits and merges. */
  mark: string;
}

/** An entry's lines, before they are understood. */
interface Block {
  number: number;
  head: string;
  body: string[];
  /** Of its heading. 0 for a list item. */
  depth: number;
  indent: number;
}

export const KNOWLEDGE_FOLDER = '.muster/knowledge';
export const KINDS: readonly EntryKind[] = ['pitfall', 'decision'];
const PREFIX = { pitfall: 'PF', decision: 'ADR' };
const MARK = /<!-- ([0-9a-f]{8}) -->/i;
/** Far more than Muster writes. It bounds what `OWN_LINE` can backtrack over. */
const LONGEST_OWN_LINE = 20_000;
/** As `entryLine` writes it, after the id. Tried first, so that no words of a finding pass for its paths. */
const OWN_LINE = /^\*\*((?:\\.|[^*\\])*)\*\* (.*)Paths: (all|`[^`]+`(?:, `[^`]+`)*)\. Source: (.*)<!-- \w{8} -->$/i;
/** In another letter case a label must start a line or a sentence, since "the file path: …" is only prose. */
const LABEL = /(?<=(?:^|[.*] )[*_]{0,3})(?:paths?|source)(?=[*_]{0,3}:)/gim;
/** The last "Paths:" and the rest of its line. */
const PATHS = /^(.*)(?:^|\s)[*_]*Paths?[*_]*:[*_]*[ \t]*((?:(?!\sSource:)[^\n])*)(.*)$/s;
const SOURCE = /^(.*)(?:^|\s)[*_]*Source[*_]*:[*_]*[ \t]*([^\n]*)(.*)$/s;

export function fileOf(kind: EntryKind): string {
  return `${KNOWLEDGE_FOLDER}/${kind}s.md`;
}

export function idOf(kind: EntryKind, number: number): string {
  return `${PREFIX[kind]}-${String(number).padStart(3, '0')}`;
}

/** One line, because a union merge keeps lines whole but shuffles those that two longer entries share. */
export function entryLine(lesson: Lesson, number: number): string {
  // A glob's "?" stands in for the characters that a code span on one line cannot hold.
  const paths = lesson.paths.map((path) => `\`${printable(path.replace(/[`\n\r]/g, '?'))}\``).join(', ') || 'all';
  const parts = [
    `- ${idOf(lesson.kind, number)} **${lesson.title.replace(/[*\\]/g, '\\$&')}**`,
    lesson.text,
    `Paths: ${paths}.`,
    `Source: ${lesson.source}`,
    `<!-- ${markOf(lesson)} -->`,
  ];
  return parts.filter(Boolean).join(' ');
}

export function parseEntries(kind: EntryKind, text: string): Entry[] {
  return entriesOf(kind, entryBlocks(kind, text));
}

/** Finds Muster's lines, and what people write: a list item or a heading that starts with an id, and the lines under it. */
export function entryBlocks(kind: EntryKind, text: string): Block[] {
  const lead = '(?:(?:[-*+]|#+|\\d+[.)])\\s+)?';
  const start = new RegExp(`^${lead}(\\*\\*)?${PREFIX[kind]}-(\\d{1,9})\\b(\\*\\*)?[\\s:.–—-]*(.*)$`, 'is');
  const blocks: Block[] = [];
  let open: Block | undefined;
  for (const line of text.split(/\r\n?|\n/)) {
    const indent = /^ {0,3}/.exec(line)?.[0].length ?? 0;
    // Further in than the open entry, an id is a part of its text.
    const [, bold, number, closed, rest = ''] = start.exec(line.slice(Math.min(indent, open?.indent ?? 3))) ?? [];
    const depth = /^#+(?=\s)/.exec(line)?.[0].length ?? 0;
    if (number !== undefined) {
      open = { number: Number(number), head: bold && !closed ? `**${rest}` : rest, body: [], depth, indent };
      blocks.push(open);
    } else if (open?.depth === 0 ? /^\S/.test(line) : depth > 0 && depth <= (open?.depth ?? 0)) open = undefined;
    else open?.body.push(line.trim().replace(/^[-*+]\s/, ''));
  }
  return blocks;
}

export function entriesOf(kind: EntryKind, blocks: readonly Block[]): Entry[] {
  const byMark = new Map<string, Entry>();
  for (const { number, head, body } of blocks) {
    const entry = entryFrom(kind, number, [head, ...body].join('\n'));
    // A merge leaves two copies of what both sides wrote. Copies that were edited apart both count.
    const key = markOf(entry);
    if (!byMark.has(key)) byMark.set(key, entry);
  }
  const uses = new Map<number, number>();
  for (const { number } of byMark.values()) uses.set(number, (uses.get(number) ?? 0) + 1);
  return [...byMark].map(([key, entry]) =>
    uses.get(entry.number) === 1 ? entry : { ...entry, id: `${entry.id}-${key.slice(0, 4)}` },
  );
}

function entryFrom(kind: EntryKind, number: number, block: string): Entry {
  const [title = '', text = '', list = '', source = ''] = ownParts(block) ?? partsByHand(block);
  const flat = (part: string): string => visible(part).replace(/\s+/g, ' ').trim();
  const lesson = { kind, title: flat(title), text: flat(text), paths: pathsIn(list), source: flat(source) };
  return { ...lesson, id: idOf(kind, number), number, mark: MARK.exec(block)?.[1]?.toLowerCase() ?? markOf(lesson) };
}

/** The title, text, paths and source. */
function ownParts(block: string): string[] | undefined {
  const line = block.trimEnd();
  const mayBeOwn = line.length <= LONGEST_OWN_LINE && !line.includes('\n') && /<!-- \w{8} -->$/.test(line);
  const [, title, ...rest] = (mayBeOwn && OWN_LINE.exec(line)) || [];
  return title === undefined ? undefined : [title.replace(/\\([*\\])/g, '$1'), ...rest];
}

function partsByHand(block: string): string[] {
  const shown = visible(block).replace(LABEL, (label) => (/^p/i.test(label) ? 'Paths' : 'Source'));
  const [, beforePaths = shown, list = '', afterPaths = ''] = PATHS.exec(shown) ?? [];
  const rest = beforePaths + afterPaths;
  const [, beforeSource = rest, source = '', afterSource = ''] = SOURCE.exec(rest) ?? [];
  const words = (beforeSource + afterSource).trim();
  const [, bold, plain = '', text = ''] = /^(?:\*\*(.*?)\*\*(?!\*)|([^\n]*))(.*)$/s.exec(words) ?? [];
  return [bold ?? plain, text, list, source];
}

/** Without comments, so that a brief holds nothing that a reader of the rendered file could not see. */
function visible(text: string): string {
  return text.replace(/<!--.*?(-->|$)/gs, (comment, end) => (end ? '' : comment));
}

function pathsIn(list: string): string[] {
  return [...list.matchAll(/`([^`]+)`|[^\s,`]+/g)]
    .map(([word, quoted]) => quoted ?? word.replace(/\.$/, '').replace(/^all$/i, ''))
    .filter(Boolean);
}
