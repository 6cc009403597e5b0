import { MusterError } from '../../errors.ts';
import type { Severity } from '../../findings/finding.ts';
import { MOST_RESULTS } from '../../findings/sarif/parse-sarif.ts';
import { count } from '../../text/count.ts';
import { keyword } from '../../text/keyword.ts';
import { type FeedbackItem, feedbackKey, NO_ADVICE } from './feedback.ts';

type Fields = Record<string, unknown>;

const LISTS = ['findings', 'issues', 'results', 'comments', 'diagnostics', 'items'];
const PATHS = ['path', 'file', 'filename', 'filePath', 'file_path', 'location.path', 'location.file'];
const LINES = [
  ...['start_line', 'startLine', 'line', 'line_number', 'lineNumber', 'start.line'],
  ...['location.line', 'location.row', 'location.lines.begin', 'location.range.start.line'],
];
const TEXTS = ['why', 'message', 'body', 'description', 'text', 'comment', 'issue_text', 'extra.message', 'title'];
const LEVELS = ['severity', 'level', 'issue_severity', 'extra.severity'];
/** What a remark takes from the entry of its file. */
const INHERITED = new Set([...PATHS, ...LINES, ...TEXTS, ...LEVELS].map((name) => name.split('.')[0]));
/** Linters call a missing semicolon an error, so only a tool that says "high" or worse can block a merge. */
const SEVERITY_WORDS: [RegExp, Severity][] = [
  [/^(critical|blocker)$/, 'critical'],
  [/^(high|major)$/, 'high'],
  [/^(low|minor|warn(ing)?|info|note|nit|style|1)$/, 'low'],
];

/** The items of a list of remarks, under the names that tools commonly use. Nothing if it has another shape. */
export function jsonItems(value: unknown, reviewer: string): FeedbackItem[] | undefined {
  const list = [value, ...LISTS.map((name) => at(value, name))].find(Array.isArray);
  if (!list?.every(isFields)) return undefined;
  const size = list.reduce((sum, { messages }) => sum + (Array.isArray(messages) ? messages.length : 1), 0);
  if (size > MOST_RESULTS) {
    throw new MusterError(`--from: the file has more than ${count(MOST_RESULTS, 'remark')}. Give it in parts.`);
  }
  // ESLint and its kin give one entry for each file.
  const entries = list.flatMap((entry): Fields[] => {
    if (!Array.isArray(entry.messages)) return [entry];
    const shared = Object.fromEntries(Object.entries(entry).filter(([name]) => INHERITED.has(name)));
    return entry.messages.filter(isFields).map((each) => ({ ...shared, ...each }));
  });
  const isKnown = entries.length === 0 || entries.some((entry) => textAt(entry, PATHS) && textAt(entry, TEXTS));
  return isKnown ? entries.map((entry) => itemOf(entry, reviewer)) : undefined;
}

function itemOf(entry: Fields, reviewer: string): FeedbackItem {
  const path = textAt(entry, PATHS) ?? '';
  const line = lineAt(entry, LINES) ?? null;
  const why = textAt(entry, TEXTS) ?? JSON.stringify(entry);
  const title = textAt(entry, ['title']) ?? why;
  const level = keyword(textAt(entry, LEVELS) ?? '');
  const quote = textAt(entry, ['quote', 'snippet']);
  return {
    key: feedbackKey(path, line, title, why),
    reviewer,
    path,
    line,
    endLine: lineAt(entry, ['endLine', 'end_line', 'end.line']),
    quotes: quote === undefined ? undefined : [quote],
    severity: SEVERITY_WORDS.find(([words]) => words.test(level))?.[1] ?? 'medium',
    title,
    why,
    fix: textAt(entry, ['fix', 'suggestion', 'recommendation']) ?? NO_ADVICE,
  };
}

function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function at(value: unknown, name: string): unknown {
  return name.split('.').reduce((inner, key) => (isFields(inner) ? inner[key] : undefined), value);
}

function textAt(entry: Fields, names: readonly string[]): string | undefined {
  return names
    .map((name) => at(entry, name))
    .map((value) => (typeof value === 'string' || typeof value === 'number' ? `${value}`.trim() : ''))
    .find(Boolean);
}

function lineAt(entry: Fields, names: readonly string[]): number | undefined {
  return names.map((name) => Number(textAt(entry, [name]))).find((line) => Number.isInteger(line) && line > 0);
}
