import { lstatSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { linkOnTheWay } from '../store/links.ts';
import { reportPlace } from '../store/report-place.ts';
import { COPY_ENDING } from '../store/run-copy.ts';
import type { Run } from '../store/runs.ts';
import type { Store } from '../store/store.ts';
import { decodeUserText, userTextOrder } from '../text/decode.ts';
import { maskSecrets } from '../text/secrets.ts';
import { maskedJson } from './check-reply.ts';

const MOST_BYTES = 8 * 2 ** 20;
/** Not patches: they hold code as it is, secrets and all. */
const REPORT_FILE = /\.(md|txt|sarif|json)$/;
const JSON_STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/g;
/** These are rendered from a review as it stands, and so is everything in a map's folder. */
const RENDERED = new Set(['review-summary.md', 'discourse.md', 'standards.md', 'context.md']);

export interface KeptReport {
  path: string;
  text: string;
}

export function keptReports(store: Store, run: string): KeptReport[] | undefined {
  return store.notes.get<KeptReport[]>(`reports:${run}`);
}

/** Stores the text of the reports that an ended run has left, whatever its workflow, so that they can be written again. */
export function keepReports(store: Store, run: Run): void {
  const report = run.outcome?.report;
  // A workflow stores the path of each folder that it claims, if only within a sentence.
  const named = store.runs.shortTexts(run.id).flatMap((text) => {
    const within = text.split('\n').map((line) => line.slice(Math.max(0, line.indexOf(run.worktree))));
    return [text, ...within];
  });
  const folders = new Set(
    [report ?? '', ...named].flatMap((path) => {
      const place = reportPlace(path);
      return place && !place.isShared && place.kind !== 'maps' ? [place.folder] : [];
    }),
  );
  const paths = new Set([...folders].flatMap(reportsIn));
  const place = reportPlace(report ?? '');
  if (report && (!place || place.isShared)) paths.add(report);
  const kept = [...paths].flatMap((path) => {
    const text = textOf(path);
    return text === undefined ? [] : [{ path, text: masked(path, text) }];
  });
  if (kept.length > 0) store.notes.set(`reports:${run.id}`, kept);
}

function reportsIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .map((name) => join(folder, name))
      .filter((path) => REPORT_FILE.test(path) && !path.endsWith(COPY_ENDING) && !RENDERED.has(basename(path)));
  } catch {
    return [];
  }
}

function textOf(path: string): string | undefined {
  try {
    const stats = lstatSync(path);
    if (!stats.isFile() || stats.size > MOST_BYTES || linkOnTheWay(path)) return undefined;
    const bytes = readFileSync(path);
    // An editor may have saved it as UTF-16, in which no secret would be seen.
    return userTextOrder(bytes) ? (decodeUserText(bytes) ?? undefined) : bytes.toString('utf8');
  } catch {
    // A report that cannot be read is no reason for its run not to end.
    return undefined;
  }
}

/** The user may have edited the file. JSON is masked string by string, in place, so that it stays valid and as it was laid out. */
function masked(path: string, text: string): string {
  if (!/\.(json|sarif)$/.test(path) || !isJson(text)) return maskSecrets(text);
  return text.replace(JSON_STRING, (literal) => {
    const value = JSON.parse(literal);
    const hidden = maskedJson(value);
    return hidden === JSON.stringify(value) ? literal : hidden;
  });
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
