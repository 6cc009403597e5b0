import { code, codeBlock, inline, labelled, prose } from '../report/markdown.ts';
import { clip } from '../text/clip.ts';
import { fence } from '../text/fence.ts';
import { printable } from '../text/printable.ts';
import { MASK, maskSecrets } from '../text/secrets.ts';

/** GitHub looks for mentions and references after Markdown's escapes are undone, so only a character stops them. */
const BREAK = '\u200b';
const FENCE_OPENING = /^(`{3,})([^`]*)$/;
/** GitHub acts on blocks in these languages, or draws them. */
const ACTIVE_LANGUAGE = /^(suggestion|mermaid|math|geojson|topojson|stl)/i;
/** An escape, inline code, a bare address, or the start of a mention or of a reference to an issue. */
const TOKEN =
  /\\[^#]|(`+)(?!`).+?(?<!`)\1(?!`)|((?:https?:\/\/|www\.)(?:(?!&lt;)[^\s\\`]|\\[^\s`])*(?<![.,;:!?)\\]))|(@|\\?#(?=\d)|GH-(?=\d))/gi;
const LONGEST_SUGGESTION = 6000;

// Each of these masks first, since a secret that is cut or escaped is no longer recognised.
// Escaping makes a text at most six times as long as `most`.

/** Untrusted text as one line that notifies nobody and links to nothing. */
export function safeLine(text: string, most: number): string {
  return defuse(inline(clip(maskSecrets(text), most)));
}

/** The same for paragraphs, lists and code blocks, after a bold label if given. */
export function safeProse(text: string, most: number, label?: string): string {
  const kept = clip(maskSecrets(text), most);
  return defuse(label === undefined ? prose(kept) : labelled(label, kept));
}

export function safeCode(text: string, most: number): string {
  return code(clip(maskSecrets(text), most));
}

export function safeCodeBlock(text: string, most: number, language: string): string {
  return defuse(codeBlock(clip(maskSecrets(text), most), language));
}

/** A block that GitHub can commit, or nothing if the code cannot be shown just as it is. */
export function suggestionBlock(replacement: string): string {
  const text = replacement.replaceAll('\r\n', '\n');
  if (text.length > LONGEST_SUGGESTION || text.includes(MASK) || printable(maskSecrets(text)) !== text) return '';
  // A block with one empty line would leave that line behind.
  return text === '' ? '```suggestion\n```' : fence(text, 'suggestion');
}

/** Takes the output of report/markdown.ts, where fences start their lines and inline code stays on one. */
function defuse(markdown: string): string {
  let marks: string | undefined;
  const lines = markdown.split('\n').map((line) => {
    if (marks !== undefined) {
      if (line === marks) marks = undefined;
      return line;
    }
    const opening = FENCE_OPENING.exec(line);
    if (!opening) return defuseLine(line);
    marks = opening[1];
    return ACTIVE_LANGUAGE.test(opening[2] ?? '') ? marks : line;
  });
  return lines.join('\n');
}

function defuseLine(line: string): string {
  return line.replace(TOKEN, (token: string, _: unknown, address?: string, start?: string, at = 0): string => {
    if (start !== undefined) return token + BREAK;
    if (address === undefined) return token;
    const gap = (beside: number): string => (line[beside] === '`' ? ' ' : '');
    return `${gap(at - 1)}\`${address.replace(/\\(.)/g, '$1')}\`${gap(at + token.length)}`;
  });
}
