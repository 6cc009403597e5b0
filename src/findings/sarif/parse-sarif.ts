import { z } from 'zod';
import { MusterError, messageOf } from '../../errors.ts';
import { clip } from '../../text/clip.ts';
import { count } from '../../text/count.ts';
import { jsonExcess } from '../../text/json-excess.ts';
import { keyword } from '../../text/keyword.ts';
import { oneLine } from '../../text/printable.ts';
import { maskSecrets } from '../../text/secrets.ts';

export const MOST_SARIF_MEGABYTES = 64;
export const MOST_RESULTS = 200_000;
const MOST_RUNS = 1000;

/** Stops at the first bad item, where zod would describe each of millions. */
function list<Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> {
  return z.array(z.unknown()).transform((items, context) => {
    const read: z.output<Item>[] = [];
    for (const [at, each] of items.entries()) {
      const { data, error } = item.safeParse(each);
      if (error) {
        const { path = [], message } = error.issues[0] ?? {};
        context.addIssue({ code: 'custom', path: [at, ...path], message });
        return z.NEVER;
      }
      read.push(data);
    }
    return read;
  });
}

// Only what Muster reads. Tools write null for what they lack, and fields of their own.
const text = z.string().nullish();
const word = z.string().overwrite(keyword).nullish();
const whole = z.number().int().nullish();
const message = z.object({ text, markdown: text, id: text, arguments: z.array(z.unknown()).nullish() });
const messages = z.record(z.string(), message).nullish();
const properties = z.object({ 'security-severity': z.unknown().optional() }).nullish();
const configuration = z.object({ level: word }).nullish();
const artifactLocation = z.object({ uri: text, uriBaseId: text, index: whole });
const region = z.object({ startLine: whole, endLine: whole, endColumn: whole, charOffset: whole, byteOffset: whole });
const reference = z.object({
  id: text,
  index: whole,
  toolComponent: z.object({ name: text, index: whole, guid: text }).nullish(),
});

const rule = z.object({
  id: text,
  shortDescription: message.nullish(),
  helpUri: text,
  messageStrings: messages,
  defaultConfiguration: configuration,
  properties,
});

const component = z.object({ name: text, guid: text, rules: list(rule).nullish(), globalMessageStrings: messages });

const physicalLocation = z.object({ artifactLocation: artifactLocation.nullish(), region: region.nullish() });

const result = z.object({
  ruleId: text,
  ruleIndex: whole,
  rule: reference.nullish(),
  kind: word,
  level: word,
  baselineState: word,
  message,
  locations: list(z.object({ physicalLocation: physicalLocation.nullish() })).nullish(),
  suppressions: list(z.object({ status: word })).nullish(),
  fixes: list(z.object({ description: message.nullish() })).nullish(),
  properties,
});

const invocation = z.object({
  executionSuccessful: z.boolean().nullish(),
  ruleConfigurationOverrides: list(z.object({ descriptor: reference, configuration })).nullish(),
});

const run = z.object({
  tool: z.object({ driver: component, extensions: list(component).nullish() }),
  invocations: list(invocation).nullish(),
  originalUriBaseIds: z.record(z.string(), artifactLocation).nullish(),
  artifacts: list(z.object({ location: artifactLocation.nullish() })).nullish(),
  results: list(result).nullish(),
});

const log = z.object({ runs: list(run) });

export type SarifRun = z.infer<typeof run>;
export type SarifResult = z.infer<typeof result>;
export type ArtifactLocation = z.infer<typeof artifactLocation>;
export type Region = z.infer<typeof region>;

/** The runs of a SARIF 2.1.0 log. `source` starts each error, such as "--sarif: lint.sarif". */
export function parseSarif(json: string, source: string): SarifRun[] {
  const refuse = (problem: string, fix = 'Have the tool write SARIF 2.1.0'): MusterError =>
    new MusterError(`${source} ${clip(oneLine(maskSecrets(problem)), 240)}. ${fix}.`);
  if (json.trim() === '') throw refuse('is empty');
  const excess = jsonExcess(json);
  if (excess) throw refuse(excess, 'Have the tool write plain SARIF 2.1.0, about fewer files');
  let value: { version?: unknown; runs?: unknown } | null;
  try {
    value = JSON.parse(json);
  } catch (error) {
    throw refuse(`is not JSON (${messageOf(error)})`);
  }
  if (value?.runs === undefined) throw refuse('is JSON, but not SARIF: it has no "runs"');
  if (typeof value.version !== 'string') throw refuse('states no SARIF "version"');
  if (!value.version.startsWith('2.1.0')) throw refuse(`is SARIF ${value.version}`);
  const runs: ({ results?: unknown } | null)[] = Array.isArray(value.runs) ? value.runs : [];
  const results = runs.reduce((sum, each) => sum + (Array.isArray(each?.results) ? each.results.length : 0), 0);
  if (runs.length > MOST_RUNS || results > MOST_RESULTS) {
    const limit = runs.length > MOST_RUNS ? count(MOST_RUNS, 'run') : count(MOST_RESULTS, 'result');
    throw refuse(`has more than ${limit}`, 'Have the tool check fewer files');
  }
  const parsed = log.safeParse(value);
  if (parsed.success) return parsed.data.runs;
  const [issue] = parsed.error.issues;
  throw refuse(`is not valid SARIF at ${z.core.toDotPath(issue?.path ?? [])} (${issue?.message})`);
}
