import { z } from 'zod';
import { MusterError, messageOf } from '../../errors.ts';
import { clip } from '../../text/clip.ts';
import { oneLine } from '../../text/printable.ts';
import { maskSecrets } from '../../text/secrets.ts';

export const MOST_SARIF_MEGABYTES = 64;
const MOST_DEPTH = 100;

// Only what Muster reads. Tools write null for what they lack, and fields of their own.
const text = z.string().nullish();
const whole = z.number().int().nullish();
const message = z.object({ text, markdown: text, id: text, arguments: z.array(z.unknown()).nullish() });
const messages = z.record(z.string(), message).nullish();
const properties = z.object({ 'security-severity': z.unknown().optional() }).nullish();
const configuration = z.object({ level: text }).nullish();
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

const component = z.object({ name: text, guid: text, rules: z.array(rule).nullish(), globalMessageStrings: messages });

const physicalLocation = z.object({ artifactLocation: artifactLocation.nullish(), region: region.nullish() });

const result = z.object({
  ruleId: text,
  ruleIndex: whole,
  rule: reference.nullish(),
  kind: text,
  level: text,
  baselineState: text,
  message,
  locations: z.array(z.object({ physicalLocation: physicalLocation.nullish() })).nullish(),
  suppressions: z.array(z.object({ status: text })).nullish(),
  fixes: z.array(z.object({ description: message.nullish() })).nullish(),
  properties,
});

const invocation = z.object({
  executionSuccessful: z.boolean().nullish(),
  ruleConfigurationOverrides: z.array(z.object({ descriptor: reference, configuration })).nullish(),
});

const run = z.object({
  tool: z.object({ driver: component, extensions: z.array(component).nullish() }),
  invocations: z.array(invocation).nullish(),
  originalUriBaseIds: z.record(z.string(), artifactLocation).nullish(),
  artifacts: z.array(z.object({ location: artifactLocation.nullish() })).nullish(),
  results: z.array(result).nullish(),
});

const log = z.object({ runs: z.array(run) });

export type SarifRun = z.infer<typeof run>;
export type SarifResult = z.infer<typeof result>;
export type ArtifactLocation = z.infer<typeof artifactLocation>;
export type Region = z.infer<typeof region>;

/** The runs of a SARIF 2.1.0 log. `source` starts each error, such as "--sarif: lint.sarif". */
export function parseSarif(json: string, source: string): SarifRun[] {
  const refuse = (problem: string): MusterError =>
    new MusterError(`${source} ${clip(oneLine(maskSecrets(problem)), 240)}. Have the tool write SARIF 2.1.0.`);
  if (json.trim() === '') throw refuse('is empty');
  if (isTooDeep(json)) throw refuse(`is nested more than ${MOST_DEPTH} levels deep`);
  let value: { version?: unknown; runs?: unknown } | null;
  try {
    value = JSON.parse(json);
  } catch (error) {
    throw refuse(`is not JSON (${messageOf(error)})`);
  }
  if (value?.runs === undefined) throw refuse('is JSON, but not SARIF: it has no "runs"');
  if (typeof value.version !== 'string') throw refuse('states no SARIF "version"');
  if (!value.version.startsWith('2.1.0')) throw refuse(`is SARIF ${value.version}`);
  const parsed = log.safeParse(value);
  if (parsed.success) return parsed.data.runs;
  const [issue] = parsed.error.issues;
  throw refuse(`is not valid SARIF at ${z.core.toDotPath(issue?.path ?? [])} (${issue?.message})`);
}

function isTooDeep(json: string): boolean {
  let depth = 0;
  let quoted = false;
  for (let at = 0; at < json.length; at++) {
    const char = json[at];
    if (char === '"') quoted = !quoted;
    else if (quoted) at += Number(char === '\\');
    else if (char === '}' || char === ']') depth--;
    else if ((char === '{' || char === '[') && ++depth > MOST_DEPTH) return true;
  }
  return false;
}
