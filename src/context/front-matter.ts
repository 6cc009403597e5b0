import { parse, YAMLParseError } from 'yaml';
import { MusterError, messageOf } from '../errors.ts';

/** Splits Markdown into its optional YAML header and the rest. `file` is named in errors. */
export function parseFrontMatter(text: string, file: string): { data: Record<string, unknown>; body: string } {
  const lines = text.replace(/^\ufeff/, '').split(/\r?\n/);
  const isRule = (line: string | undefined): boolean => line?.trimEnd() === '---';
  if (!isRule(lines[0])) return { data: {}, body: lines.join('\n').trim() };
  const end = lines.findIndex((line, index) => index > 0 && isRule(line));
  if (end === -1) throw new MusterError(`${file}: the front matter is never closed. End it with a line of "---".`);

  const data = parseYaml(lines.slice(1, end).join('\n'), file) ?? {};
  if (typeof data !== 'object' || Array.isArray(data)) {
    throw new MusterError(`${file}: the front matter must be lines of "key: value".`);
  }
  const body = lines.slice(end + 1).join('\n');
  return { data: data as Record<string, unknown>, body: body.trim() };
}

function parseYaml(yaml: string, file: string): unknown {
  try {
    return parse(yaml, { prettyErrors: false, logLevel: 'error' });
  } catch (error) {
    const line = error instanceof YAMLParseError ? `, line ${yaml.slice(0, error.pos[0]).split('\n').length + 1}` : '';
    throw new MusterError(
      `${file}${line}: the front matter is not valid YAML (${messageOf(error)}). Put globs, patterns and text with a colon in single quotes.`,
    );
  }
}
