import { codeOnly } from './code-only.ts';
import type { Definition } from './definition.ts';
import type { Language } from './language.ts';

/** A definition's name is within this many characters of its line's start. */
const HEAD = 240;
const MODIFIERS =
  /^(?:(?:export|default|declare|pub(?:\([\w ]+\))?|public|private|protected|internal|static|final|abstract|sealed|open|override|async|unsafe|extern(?: " *")?|inline|suspend|data|partial|readonly|local|typedef|const(?= fn| enum)|@\w+) +)*/;
const KEYWORD_FUNCTION =
  /^(?:def[p]?|fn|func|fun|function|sub|proc)\b[ *&]*(?:\([^()]*\) *(?=\w+[([])|<[^<>]*> *)?(?:\w+[.:])*([\w$]+[?!]?)/;
const ASSIGNED_FUNCTION =
  /^(?:(?:const|let|var|val) +)?(?:[\w$]+\.)*(#?[\w$]+)(?: *:[^=]+)? *(?::?=|:) *(?:async *)?(?:function\b|func\(|lambda\b|(?:<.*>)?\(.*\)(?::[^=]+)? *=>|[\w$]+ *=>)/;
const OPEN_ARROW = /^(?:(?:const|let) +)?(#?[\w$]+)(?: *:[^=]+)? *= *(?:async *)?(?:<.*>)?\(\{?$/;
const TYPE =
  /^(?:(?:enum|case) +class|class|interface|struct|enum|trait|record|protocol|object|module|defmodule|union|type) +([A-Za-z_$][\w$]*)(?! *[*&]| +(?!struct|interface)\w+ *[;=(,])/;
const VALUE = /^(?:(?:const|let|var|val) +([\w$]+)|([A-Z][A-Z\d_]+) *(?::[^=]+)?=(?!=))/;
/** `int main(`, `Foo::bar(` or `render(`: a definition only if a body follows. */
const SIGNATURE = /^(?:[\w$:<>,.?*&[\] ]*[ *&:])?(~?#?[A-Za-z_$][\w$]*)(?:<[^()]*>)? ?\(/;
const BODY = /^\)(?: ?(?:const|override|noexcept|final|async))*(?: ?(?::|->|throws |where )[^;{}]+| )?\{/;
/** The same on one line, where a call that takes a function must not pass. */
const OPENS_BODY = /^(?!.*\bfunction\b)[^.('"`]*\(.*\)(?: ?(?::|throws |const)[^;]*)? ?\{(?:.*\})?$/;
const WITH_SIGNATURES = ['c', 'java', 'javascript', 'script'];
const STATEMENT =
  /^(?:if|else|elif|for|foreach|while|do|switch|case|catch|try|return|throw|new|await|yield|with|using|lock|synchronized|function)(?: |\()/;
const CONTINUES = /^(?:[{`]|["']$|where\b|rescue\b|ensure\b)/;
const CLOSES = /^(?:end\b|[})\]])/;

interface Row {
  code: string;
  indent: number;
  /** Where `code` starts in the text. */
  offset: number;
  /** The last row to close a bracket that this one opens. */
  reach: number;
}

/** An outline from brackets and indentation alone, for text that no parser covers. */
export function guessOutline(language: Language, text: string): Definition[] {
  const code = codeOnly(language, text);
  const { rows, closers } = layOut(code);
  const hasSignatures = WITH_SIGNATURES.includes(language);
  const definitions: Definition[] = [];

  for (const [index, row] of rows.entries()) {
    if (row.code === '') continue;
    const modifiers = MODIFIERS.exec(row.code.slice(0, HEAD))?.[0] ?? '';
    const head = row.code.slice(modifiers.length, HEAD).replace(/\s/g, ' ');
    const following = (match: RegExpExecArray): string => {
      const close = closers.get(row.offset + modifiers.length + match[0].lastIndexOf('('));
      return close === undefined ? '' : code.slice(close, close + HEAD);
    };
    const signature = hasSignatures && !STATEMENT.test(head) ? SIGNATURE.exec(head) : null;
    const arrow = OPEN_ARROW.exec(head);
    const callable =
      KEYWORD_FUNCTION.exec(head)?.[1] ??
      ASSIGNED_FUNCTION.exec(head)?.[1] ??
      (arrow && /^\)(?::[^=;]+)? *=>/.test(following(arrow)) ? arrow[1] : undefined);
    const type = callable ? undefined : TYPE.exec(head)?.[1];
    const method = signature && opensBody(following(signature)) ? signature[1] : undefined;
    const value = row.indent === 0 ? VALUE.exec(head) : null;
    const name = callable ?? type ?? method ?? value?.[1] ?? value?.[2];
    if (!name) continue;

    const kind = type ? 'type' : callable || method ? 'function' : 'value';
    definitions.push({ name, kind, line: index + 1, endLine: lastRow(rows, index) + 1 });
  }
  return definitions;
}

/** What one line defines, judged without the lines around it. Values count only at the margin or when static. */
export function definedOn(language: Language, line: string): Pick<Definition, 'name' | 'kind'> | undefined {
  const code = line.trim().slice(0, HEAD);
  const modifiers = MODIFIERS.exec(code)?.[0] ?? '';
  const head = code.slice(modifiers.length);
  const callable = (KEYWORD_FUNCTION.exec(head) ?? ASSIGNED_FUNCTION.exec(head) ?? OPEN_ARROW.exec(head))?.[1];
  if (callable) return { name: callable, kind: 'function' };
  const type = TYPE.exec(head)?.[1];
  if (type) return { name: type, kind: 'type' };
  const signature = WITH_SIGNATURES.includes(language) && !STATEMENT.test(head) ? SIGNATURE.exec(head) : null;
  if (signature?.[1]) {
    const isTyped = language !== 'javascript' && /^[\w$][^=]*[\w>\]*&] +[*&]?[\w$:]+\($/.test(signature[0]);
    if (modifiers !== '' || isTyped || OPENS_BODY.test(head)) return { name: signature[1], kind: 'function' };
  }
  const value = /^\S/.test(line) ? VALUE.exec(head) : /\bstatic\b/.test(modifiers) ? /([\w$]+) *=/.exec(head) : null;
  const name = value?.[1] ?? value?.[2];
  return name ? { name, kind: 'value' } : undefined;
}

function opensBody(afterParameters: string): boolean {
  return BODY.test(afterParameters.replace(/\s+/g, ' '));
}

/** Splits code into rows and pairs its brackets. A bracket with no partner is passed over. */
function layOut(code: string): { rows: Row[]; closers: Map<number, number> } {
  const rows: Row[] = [];
  const closers = new Map<number, number>();
  const open: { at: number; closer: string; row: Row }[] = [];
  let start = 0;
  for (const [index, line] of code.split('\n').entries()) {
    const indent = line.length - line.trimStart().length;
    const row = { code: line.trim(), indent, offset: start + indent, reach: index };
    for (const { 0: bracket, index: column } of line.matchAll(/[()[\]{}]/g)) {
      const closer = ')]}'['([{'.indexOf(bracket)];
      const last = open.at(-1);
      if (closer) open.push({ at: start + column, closer, row });
      else if (last?.closer === bracket) {
        open.pop();
        closers.set(last.at, start + column);
        last.row.reach = index;
      }
    }
    rows.push(row);
    start += line.length + 1;
  }
  return { rows, closers };
}

/** A definition runs through the brackets that it opens and the rows indented under it. */
function lastRow(rows: Row[], first: number): number {
  const indent = rows[first]?.indent ?? 0;
  let last = first;
  for (let index = first; index < rows.length; index++) {
    const row = rows[index];
    if (!row || row.code === '') continue;
    const inside = index === last || row.indent > indent || CONTINUES.test(row.code);
    if (!inside && !(row.indent === indent && CLOSES.test(row.code))) break;
    last = row.reach;
    if (last > index) index = last - 1;
    else if (row.indent <= indent && /(?:[};]|^end)$/.test(row.code.slice(-4))) break;
  }
  return last;
}
