import { fence } from '../text/fence.ts';
import { oneLine, printable } from '../text/printable.ts';

const CODE_SPAN = /((?<!`)(`+)(?!`).+?(?<!`)\2(?!`))/g;
// An underscore inside a word and an ampersand that starts no entity mean nothing, so they stay readable.
const MARKUP = /[\\`*[\]<~]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|&(?=#?\w+;)/gu;
const LIST_ITEM = /^\s*([-*+]|\d{1,3}[.)])\s+(?=\S)/;
const FENCE_OPENING = /^(\s*)(`{3,}|~{3,})\s*([\w+#.-]*)\s*$/;

function escapeMarkup(text: string): string {
  return text.replace(MARKUP, (mark) => (mark === '<' ? '&lt;' : `\\${mark}`));
}

/** Untrusted text as one line of Markdown in which only inline code is still markup. */
export function inline(text: string): string {
  const line = oneLine(text);
  let result = '';
  let end = 0;
  for (const span of line.matchAll(CODE_SPAN)) {
    const before = line.slice(end, span.index);
    // GitHub would take the opening backtick into a bare link, and read the code as markup.
    const gap = /:\/\/|www\./i.test(before.slice(before.lastIndexOf(' ') + 1)) ? ' ' : '';
    result += escapeMarkup(before) + gap + span[0];
    end = span.index + span[0].length;
  }
  result += escapeMarkup(line.slice(end));
  return result.replace(/^[#>+=|:-]/, '\\$&').replace(/^(\d+)([.)])(?= |$)/, '$1\\$2');
}

/** A path, an id or other literal text as inline code. */
export function code(text: string): string {
  const line = printable(text).replaceAll('\n', '\\n');
  const longest = (line.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  const marks = '`'.repeat(longest + 1);
  return longest > 0 || line === '' ? `${marks} ${line} ${marks}` : `${marks}${line}${marks}`;
}

/** Untrusted code as a fenced block. */
export function codeBlock(text: string, language = ''): string {
  return fence(printable(text), /^[\w+#.-]+$/.test(language) ? language : '');
}

/** Untrusted text of any length. Paragraphs, flat lists, code blocks and inline code survive; nothing else is markup. */
export function prose(text: string): string {
  const lines = printable(text).split('\n');
  const parts: string[] = [];
  let paragraph: string[] = [];
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at] ?? '';
    const [, indent = '', marks, language] = FENCE_OPENING.exec(line) ?? [];
    if (marks === undefined && line.trim() !== '') {
      paragraph.push(line);
      continue;
    }
    parts.push(paragraphOf(paragraph));
    paragraph = [];
    if (marks === undefined) continue;
    const body: string[] = [];
    for (at++; at < lines.length && !closes(lines[at] ?? '', marks); at++) body.push(lines[at] ?? '');
    parts.push(
      codeBlock(body.map((row) => (row.startsWith(indent) ? row.slice(indent.length) : row)).join('\n'), language),
    );
  }
  return blocks(...parts, paragraphOf(paragraph));
}

function closes(line: string, marks: string): boolean {
  return /^(`+|~+)$/.test(line.trim()) && line.trim().startsWith(marks);
}

/** Wrapped lines are joined first, so that inline code may span them. */
function paragraphOf(lines: readonly string[]): string {
  const lead = { marker: '', text: '' };
  const items: (typeof lead)[] = [];
  for (const line of lines) {
    const [prefix, marker] = LIST_ITEM.exec(line) ?? [];
    if (marker === undefined) (items.at(-1) ?? lead).text += ` ${line}`;
    else items.push({ marker: /\d/.test(marker) ? marker : '-', text: line.slice(prefix?.length) });
  }
  return blocks(inline(lead.text), items.map((item) => `${item.marker} ${inline(item.text)}`).join('\n'));
}

/** Untrusted text after a bold label, on the label's line unless it starts with a list or a code block. */
export function labelled(label: string, text: string): string {
  const body = prose(text);
  if (body === '') return '';
  return `**${label}**${LIST_ITEM.test(body) || /^`{3,}[^`\n]*\n/.test(body) ? '\n\n' : ' '}${body}`;
}

// What follows takes Markdown: pass untrusted text through the functions above first.

/** The parts that are not empty, with a blank line between them. */
export function blocks(...parts: readonly string[]): string {
  return parts.filter((part) => part !== '').join('\n\n');
}

/** A second-level heading and its parts, or nothing when they are all empty. */
export function section(title: string, ...parts: readonly string[]): string {
  const body = blocks(...parts);
  return body === '' ? '' : `## ${title}\n\n${body}`;
}

/** One line for each item, under a bold caption if given. Nothing when there are no items. */
export function bullets(items: readonly string[], caption?: string): string {
  const list = items.map((item) => `- ${item}`).join('\n');
  return list === '' || caption === undefined ? list : `**${caption}**\n\n${list}`;
}

/** Nothing when there are no rows. Pipes are escaped here, since even inline code does not protect them. */
export function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  if (rows.length === 0) return '';
  const row = (cells: readonly string[]): string => `| ${cells.map(escapePipes).join(' | ')} |`;
  return [row(head), row(head.map(() => '---')), ...rows.map(row)].join('\n');
}

export function escapePipes(cell: string): string {
  return cell.replace(/(\\*)\|/g, (pipe, slashes: string) => (slashes.length % 2 === 1 ? pipe : `${slashes}\\|`));
}
