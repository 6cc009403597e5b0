import { clip } from '../../text/clip.ts';
import { oneLine } from '../../text/printable.ts';
import { maskSecrets } from '../../text/secrets.ts';
import type { Claim, Severity } from '../finding.ts';
import type { SarifResult, SarifRun } from './parse-sarif.ts';

type Component = SarifRun['tool']['driver'];
type Rule = NonNullable<Component['rules']>[number];

const CONFIDENCE = 90;
const MOST_ID_PARTS = 20;
const LONGEST_TITLE = 120;
const LONGEST_TEXT = 1500;
/** Far more is masked than is shown, so that no secret is cut before it is recognised. */
const TEXT_READ = 16_000;

const overrideIndexes = new WeakMap<SarifRun, Map<string | Rule, string | null | undefined>>();
const ruleIndexes = new WeakMap<Component, Map<string, Rule>>();

/** False for a check that passed, a result that is gone since the baseline, and one that someone suppressed. */
export function isProblem({ kind, baselineState, suppressions }: SarifResult): boolean {
  if (kind === 'pass' || kind === 'notapplicable' || kind === 'informational') return false;
  if (baselineState === 'absent') return false;
  return !suppressions?.length || suppressions.some(({ status }) => status === 'rejected' || status === 'underreview');
}

/** A result's words and weight, with secrets masked: a scanner's message may repeat what it found. */
export function describeResult(
  run: SarifRun,
  result: SarifResult,
  tool: string,
): Pick<Claim, 'severity' | 'confidence' | 'title' | 'why' | 'fix'> {
  const component = componentOf(run, result);
  const rule = ruleOf(component, result);
  const id = result.ruleId ?? result.rule?.id ?? rule?.id;
  const reported = `Reported by ${tool}${id ? ` as \`${id}\`` : ''}.`;
  const said = masked(wordsOf(result, rule, component) || rule?.shortDescription?.text || reported).trim();
  const advice = result.fixes?.[0]?.description?.text?.trimEnd().replace(/\.?$/, '.');
  const fix = [advice ?? `Change the code, or suppress the rule in ${tool}.`, rule?.helpUri && `See ${rule.helpUri}`];
  return {
    severity: severityOf(run, result, rule),
    confidence: CONFIDENCE,
    title: clip(oneLine(said.split('\n', 1)[0] ?? ''), LONGEST_TITLE).replace(/\.$/, ''),
    why: said === reported ? said : `${clip(said, LONGEST_TEXT)}\n\n${clip(masked(reported), LONGEST_TEXT)}`,
    fix: clip(masked(fix.filter(Boolean).join(' ')), LONGEST_TEXT),
  };
}

function masked(text: string): string {
  return maskSecrets(text.slice(0, TEXT_READ));
}

function ruleWithId(component: Component, id: string): Rule | undefined {
  let index = ruleIndexes.get(component);
  if (!index) {
    index = new Map(component.rules?.toReversed().flatMap((rule) => (rule.id ? [[rule.id, rule] as const] : [])));
    ruleIndexes.set(component, index);
  }
  return index.get(id);
}

function componentOf({ tool }: SarifRun, result: SarifResult): Component {
  const extensions = tool.extensions ?? [];
  const { index, guid, name } = result.rule?.toolComponent ?? {};
  const id = result.ruleId ?? result.rule?.id;
  return (
    extensions[index ?? -1] ??
    extensions.find((extension) => (guid ? extension.guid === guid : name && extension.name === name)) ??
    [tool.driver, ...extensions].find((component) => id && ruleWithId(component, id)) ??
    tool.driver
  );
}

function ruleOf(component: Component, result: SarifResult): Rule | undefined {
  const parts = (result.ruleId ?? result.rule?.id ?? '').split('/', MOST_ID_PARTS);
  // A result may name a part of its rule, as in "CA5350/md5".
  const ids = parts.map((_, at) => parts.slice(0, parts.length - at).join('/'));
  const named = ids.map((id) => ruleWithId(component, id)).find(Boolean);
  return component.rules?.[result.rule?.index ?? result.ruleIndex ?? -1] ?? named;
}

function wordsOf({ message }: SarifResult, rule: Rule | undefined, component: Component): string {
  const id = message.id ?? '';
  const stored = rule?.messageStrings?.[id] ?? component.globalMessageStrings?.[id];
  const own = message.text ?? message.markdown;
  const values = message.arguments ?? [];
  const template = (own ?? stored?.text ?? '').slice(0, TEXT_READ);
  let room = TEXT_READ;
  const fill = (mark: string, at?: string): string => {
    const value = at === undefined ? mark.charAt(0) : String(values[Number(at)] ?? mark).slice(0, room);
    if (at !== undefined) room -= value.length;
    return value;
  };
  // Few tools double the braces of a message that has no arguments, and such messages often quote code.
  const filled = own && values.length === 0 ? template : template.replace(/\{\{|\}\}|\{(\d+)\}/g, fill);
  // "[user input](1)" links to one of the result's other locations.
  return filled.replace(/(?<![\w\])])\[([^[\]\n]+)\]\(\d+\)/g, '$1');
}

/** Linters call a missing semicolon an error, so only a security score can block a merge. */
function severityOf(run: SarifRun, result: SarifResult, rule: Rule | undefined): Severity {
  const score = Number(result.properties?.['security-severity'] ?? rule?.properties?.['security-severity']);
  if (score > 0) return score >= 9 ? 'critical' : score >= 7 ? 'high' : score >= 4 ? 'medium' : 'low';
  if ((result.kind ?? 'fail') !== 'fail') return 'low';
  const overrides = overriddenLevels(run);
  const override = overrides.get(rule?.id ?? result.ruleId ?? '') ?? (rule && overrides.get(rule));
  const level = result.level ?? override ?? rule?.defaultConfiguration?.level;
  return level === 'error' ? 'medium' : 'low';
}

/** By the rule's id, or by the rule itself where only its index is given. */
function overriddenLevels(run: SarifRun): Map<string | Rule, string | null | undefined> {
  let levels = overrideIndexes.get(run);
  if (levels) return levels;
  levels = new Map();
  for (const { descriptor, configuration } of run.invocations?.flatMap(
    (each) => each.ruleConfigurationOverrides ?? [],
  ) ?? []) {
    const key = descriptor.id || run.tool.driver.rules?.[descriptor.index ?? -1];
    if (key && !levels.has(key)) levels.set(key, configuration?.level);
  }
  overrideIndexes.set(run, levels);
  return levels;
}
