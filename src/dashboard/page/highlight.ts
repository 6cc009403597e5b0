import type { Parser } from '@lezer/common';
import { parser as go } from '@lezer/go';
import { classHighlighter, highlightCode } from '@lezer/highlight';
import { parser as java } from '@lezer/java';
import { parser as javascript } from '@lezer/javascript';
import { parser as python } from '@lezer/python';
import { parser as rust } from '@lezer/rust';
import { h } from './dom.ts';

const MOST_CHARACTERS = 100_000;
const PARSERS: [RegExp, Parser][] = [
  [/\.[cm]?[jt]sx$/, javascript.configure({ dialect: 'jsx ts' })],
  [/\.([cm]?[jt]s|json)$/, javascript.configure({ dialect: 'ts' })],
  [/\.pyi?$/, python],
  [/\.go$/, go],
  [/\.rs$/, rust],
  [/\.(java|kt|cs|c|cc|cpp|h)$/, java],
];

/** Each line's pieces. The parsers forgive a fragment, which a hunk always is. */
export function highlight(path: string, lines: readonly string[]): (Node | string)[][] {
  const parser = PARSERS.find(([pattern]) => pattern.test(path))?.[1];
  const code = lines.join('\n');
  if (!parser || code.length > MOST_CHARACTERS) return lines.map((line) => [line]);
  const rows: (Node | string)[][] = [[]];
  highlightCode(
    code,
    parser.parse(code),
    classHighlighter,
    (text, classes) => rows.at(-1)?.push(classes ? h('span', { class: classes }, text) : text),
    () => rows.push([]),
  );
  return rows;
}
