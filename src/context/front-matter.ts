import { CST, Lexer, Parser, parse, YAMLParseError } from 'yaml';
import { MusterError, messageOf } from '../errors.ts';
import { count } from '../text/count.ts';

const LONGEST_HEADER = 32_000;
const MOST_DEPTH = 20;
const MOST_ALIASES = 100;

/** Splits Markdown into its optional YAML header and the rest. `file` is named in errors. */
export function parseFrontMatter(text: string, file: string): { data: Record<string, unknown>; body: string } {
  const lines = text.replace(/^\ufeff/, '').split(/\r?\n/);
  const start = lines.findIndex((line) => line.trim() !== '');
  if (lines[start]?.trim() !== '---') return { data: {}, body: lines.join('\n').trim() };
  const end = lines.findIndex((line, index) => index > start && line.trimEnd() === '---');
  if (end === -1) throw new MusterError(`${file}: the front matter is never closed. End it with a line of "---".`);

  const yaml = lines.slice(start + 1, end).join('\n');
  if (yaml.length > LONGEST_HEADER) {
    throw new MusterError(`${file}: the front matter is over ${count(LONGEST_HEADER, 'character')}. Shorten it.`);
  }
  if (isTooDeep(yaml)) {
    throw new MusterError(`${file}: the front matter is nested more than ${MOST_DEPTH} levels deep. Use plain lists.`);
  }
  const data = parseYaml(yaml, file, start + 1) ?? {};
  if (typeof data !== 'object' || Array.isArray(data)) {
    throw new MusterError(`${file}: the front matter must be lines of "key: value".`);
  }
  const body = lines.slice(end + 1).join('\n');
  return { data: data as Record<string, unknown>, body: body.trim() };
}

/** Asked of the library's first stage, which keeps its own stack where the later ones recurse. */
function isTooDeep(yaml: string): boolean {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(yaml)) {
    Array.from(parser.next(lexeme));
    if (parser.stack.filter(CST.isCollection).length > MOST_DEPTH) return true;
  }
  return false;
}

function parseYaml(yaml: string, file: string, linesAbove: number): unknown {
  try {
    return parse(yaml, { prettyErrors: false, logLevel: 'error', maxAliasCount: MOST_ALIASES });
  } catch (error) {
    if (messageOf(error).startsWith('Excessive alias count')) {
      throw new MusterError(
        `${file}: the front matter expands more than ${MOST_ALIASES} aliases. Write the values out.`,
      );
    }
    const lineOf = ({ pos }: YAMLParseError): number => yaml.slice(0, pos[0]).split('\n').length + linesAbove;
    const line = error instanceof YAMLParseError ? `, line ${lineOf(error)}` : '';
    throw new MusterError(
      `${file}${line}: the front matter is not valid YAML (${messageOf(error)}). Put globs, patterns and text with a colon in single quotes.`,
    );
  }
}
