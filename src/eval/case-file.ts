import { readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { z } from 'zod';
import { checkSettings } from '../config/check-settings.ts';
import { parseToml } from '../config/parse-toml.ts';
import { choice, filledText, listOf, table, text } from '../config/values.ts';
import { MusterError } from '../errors.ts';
import { SEVERITIES, type Severity } from '../findings/finding.ts';
import { readUserFile } from '../text/read-user-file.ts';

export interface Span {
  path: string;
  line: number;
  endLine: number;
}

export interface Defect {
  summary: string;
  severity: Severity;
  /** Word stems, of which a finding about this defect holds at least one. None means that its place is enough. */
  mentions: string[];
  places: Span[];
}

export interface Case {
  name: string;
  message: string;
  base: Record<string, string>;
  /** Null deletes. */
  change: Record<string, string | null>;
  defects: Defect[];
}

const OUTSIDE_PROJECT = /^[/\\]|^\w:|(^|[/\\])(\.\.?|\.git|\.muster|)([/\\]|$)/i;

const files = z.record(z.string(), text, 'a table of paths and their contents');
const place = table({ path: filledText, quote: filledText });
const defect = table({
  summary: filledText,
  severity: choice(SEVERITIES),
  kind: text.optional(),
  mentions: listOf(filledText).prefault([]),
  places: listOf(place).min(1, 'a list of at least one place'),
});
const schema = table({
  message: filledText,
  language: text.optional(),
  look_alikes: listOf(text).optional(),
  delete: listOf(filledText).prefault([]),
  base: files,
  change: files.prefault({}),
  defects: listOf(defect).prefault([]),
});

/** The files with this ending in a folder, or the one file. */
export function filesAt(path: string, ending: string): string[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new MusterError(`${path} does not exist. Name a ${ending} file, or a folder of them.`);
  if (!stats.isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => name.toLowerCase().endsWith(ending));
  if (names.length === 0) throw new MusterError(`${path} holds no ${ending} file. Name the folder that does.`);
  return names.sort().map((name) => join(path, name));
}

export function readCase(file: string): Case {
  const source = readUserFile(file, 'The case');
  const { settings, warnings } = checkSettings(schema, parseToml(source, file), file);
  // A misspelt "defects" would make the case a clean one.
  if (warnings[0]) throw new MusterError(warnings[0].replace(' and was ignored', ''));
  const { message, base } = settings;
  const change = { ...settings.change, ...Object.fromEntries(settings.delete.map((path) => [path, null])) };
  const after: Case['change'] = { ...base, ...change };
  const stray = Object.keys(after).find((path) => OUTSIDE_PROJECT.test(path));
  if (stray !== undefined)
    throw new MusterError(`${file}: "${stray}" is not a path in a project. Write it as src/a.py.`);
  if (Object.entries(change).every(([path, content]) => content === (base[path] ?? null))) {
    throw new MusterError(`${file} changes nothing. Put the new contents of each changed file under [change].`);
  }
  const spanOf = ({ path, quote }: z.output<typeof place>): Span => {
    const [before = '', ...rest] = (after[path] ?? '').split(quote);
    if (rest.length !== 1) {
      throw new MusterError(
        `${file}: ${JSON.stringify(quote)} stands ${rest.length} times in ${path} after the change. Quote code that stands there once.`,
      );
    }
    const line = before.split('\n').length;
    return { path, line, endLine: line + quote.split('\n').length - 1 };
  };
  const defects = settings.defects.map(({ summary, severity, mentions, places }) => ({
    summary,
    severity,
    mentions: mentions.map((stem) => stem.toLowerCase()),
    places: places.map(spanOf),
  }));
  return { name: basename(file).replace(/\.toml$/i, ''), message, base, change, defects };
}
