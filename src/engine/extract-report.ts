import { messageOf } from '../errors.ts';
import { jsonExcess } from '../text/json-excess.ts';

const MAX_REPORT_CHARACTERS = 2_000_000;
/** Bounds the work on text that is full of unclosed braces. */
const MAX_BROKEN_STARTS = 200;
const MAX_SCANNED = 10 * MAX_REPORT_CHARACTERS;

type Extracted = { report: Record<string, unknown>; fault?: undefined } | { fault: string };

/** The index just past the brace that closes the one at `start`, or the text's end. */
function endOfObject(text: string, start: number): number {
  let depth = 0;
  let inString = false;
  for (let at = start; at < text.length; at++) {
    const character = text[at];
    if (inString) {
      if (character === '\\') at++;
      else if (character === '"') inString = false;
    } else if (character === '"') inString = true;
    else if (character === '{') depth++;
    else if (character === '}' && --depth === 0) return at + 1;
  }
  return text.length;
}

/** Finds the report amid prose and fences: the last object with a `job`, else the last object. */
export function extractReport(text: string): Extracted {
  if (text.length > MAX_REPORT_CHARACTERS) {
    return { fault: `The reply is over ${MAX_REPORT_CHARACTERS} characters. Shorten the report.` };
  }
  let named: Extracted | undefined;
  let other: Extracted | undefined;
  let broken = 0;
  let scanned = 0;
  const starts = /\{\s*"/g;
  for (
    let start = starts.exec(text);
    start && broken < MAX_BROKEN_STARTS && scanned < MAX_SCANNED;
    start = starts.exec(text)
  ) {
    const candidate = text.slice(start.index, endOfObject(text, start.index));
    scanned += candidate.length;
    try {
      const report = JSON.parse(candidate) as Record<string, unknown>;
      const excess = jsonExcess(candidate);
      const found = excess ? { fault: `The JSON ${excess}. Give it the shape that the brief describes.` } : { report };
      if ('job' in report) named = found;
      else other = found;
      starts.lastIndex = start.index + candidate.length;
    } catch (error) {
      broken++;
      const fault = { fault: `The JSON does not parse: ${messageOf(error)}` };
      // A broken final report must not lose to an earlier draft, or to an object inside it.
      if (/"job"\s*:/.test(candidate)) named = fault;
      other ??= fault;
    }
  }
  return named ?? other ?? { fault: 'The reply holds no JSON object. End with the report that the brief describes.' };
}
