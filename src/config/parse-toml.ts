import { parse, TomlError } from 'smol-toml';
import { MusterError } from '../errors.ts';

const MOST_DEPTH = 20;

/** `file` is named in errors. */
export function parseToml(text: string, file: string): unknown {
  try {
    return parse(text, { maxDepth: MOST_DEPTH });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const reason = error.message.split('\n')[0]?.replace(/^Invalid TOML document: /, '');
    const place = `${file}, line ${error.line}`;
    if (reason?.includes('excessively nested')) {
      throw new MusterError(
        `${place}: this is nested more than ${MOST_DEPTH} levels deep. Use plain lists and tables.`,
      );
    }
    throw new MusterError(`${place}: this is not valid TOML (${reason}). ${fixFor(text.split('\n')[error.line - 1])}`);
  }
}

/** The slips that are hard to see, since the line looks right. */
function fixFor(line = ''): string {
  if (/=\s*(True|TRUE|False|FALSE)\b/.test(line)) return 'Write true and false in lower case.';
  if (/[=[,]\s*[“”‘’]/.test(line)) return 'Use straight quotation marks.';
  return /[^\S \t]|\u200b/.test(line)
    ? 'Replace its no-break or invisible spaces with plain ones.'
    : 'Correct that line.';
}
