import { basename } from 'node:path';
import { MusterError } from '../../errors.ts';
import { describeResult, isProblem } from '../../findings/sarif/describe-result.ts';
import { uriOf } from '../../findings/sarif/locate-files.ts';
import { nameTool } from '../../findings/sarif/name-tool.ts';
import { MOST_RESULTS, MOST_SARIF_MEGABYTES, parseSarif, type SarifRun } from '../../findings/sarif/parse-sarif.ts';
import { count } from '../../text/count.ts';
import { jsonExcess } from '../../text/json-excess.ts';
import { readUserFile } from '../../text/read-user-file.ts';
import { maskSecrets } from '../../text/secrets.ts';
import { type Feedback, type FeedbackItem, feedbackKey } from './feedback.ts';
import { jsonItems } from './feedback-json.ts';

/** What one agent can be asked to go through item by item. */
const MOST_PROSE = 60_000;

/** Reads `--from`. SARIF and lists in JSON become items, and anything else is left for an agent. */
export function fileFeedback(file: string): Feedback {
  const text = readUserFile(file, '--from', MOST_SARIF_MEGABYTES).trim();
  if (!text) throw new MusterError(`--from: ${file} is empty. Put the feedback in it, or leave the flag out.`);
  const name = basename(file);
  const excess = jsonExcess(text);
  // A log's colour codes open brackets too.
  if (excess && (/\.(jsonl?|sarif)$/i.test(name) || /^[[{]\s*["[{]/.test(text))) {
    throw new MusterError(`--from: ${file} ${excess}. Give a flat list of remarks, in parts if need be.`);
  }
  const value = excess ? undefined : parsed(text);
  if (/\.sarif$/i.test(name) || (typeof value === 'object' && value !== null && 'runs' in value)) {
    return { items: parseSarif(text, `--from: ${file}`).flatMap(sarifItems), texts: [], notes: [] };
  }
  if (value === undefined && /\.json$/i.test(name)) {
    throw new MusterError(`--from: ${file} is not valid JSON. Mend it, or rename it to .txt to have an agent read it.`);
  }
  const items = jsonItems(value, `feedback:${name}`);
  if (items) return { items, texts: [], notes: [] };
  if (text.length > MOST_PROSE) {
    throw new MusterError(
      `--from: ${file} is over ${count(MOST_PROSE, 'character')} of text. Give it in parts, or as SARIF.`,
    );
  }
  return { items: [], texts: [{ name, text: maskSecrets(text) }], notes: [] };
}

/** JSON, or JSON Lines as a list. */
function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    try {
      const lines = text.split(/\n\s*/, MOST_RESULTS + 1);
      return lines.length > MOST_RESULTS ? undefined : JSON.parse(`[${lines.join(',')}]`);
    } catch {
      return undefined;
    }
  }
}

function sarifItems(run: SarifRun): FeedbackItem[] {
  const { tool, reviewer } = nameTool(run);
  return (run.results ?? []).filter(isProblem).map((result) => {
    const place = result.locations?.find(({ physicalLocation }) => physicalLocation)?.physicalLocation;
    const path = uriOf(run, place?.artifactLocation);
    const line = place?.region?.startLine || null;
    const { confidence: _, ...words } = describeResult(run, result, tool);
    const endLine = place?.region?.endLine ?? undefined;
    return { key: feedbackKey(reviewer, path, line, words.why), reviewer, path, line, endLine, ...words };
  });
}
