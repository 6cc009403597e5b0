import { clip } from '../../text/clip.ts';
import { oneLine } from '../../text/printable.ts';
import { maskSecrets } from '../../text/secrets.ts';
import type { Claim, Severity } from '../finding.ts';
import type { SarifResult, SarifRun } from './parse-sarif.ts';

type Component = SarifRun['tool']['driver'];
type Rule = NonNullable<Component['rules']>[number];

const CONFIDENCE = 90;
const LONGEST_TITLE = 120;
const LONGEST_TEXT = 1500;

/** False for a check that passed, a result that is gone since the baseline, and one that someone suppressed. */
export function isProblem({ kind, baselineState, suppressions }: SarifResult): boolean {
  if (kind === 'pass' || kind === 'notApplicable' || kind === 'informational') return false;
  if (baselineState === 'absent') return false;
  return !suppressions?.length || suppressions.some(({ status }) => status === 'rejected' || status === 'underReview');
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
  const said = maskSecrets(wordsOf(result, rule, component) || rule?.shortDescription?.text || reported).trim();
  const advice = result.fixes?.[0]?.description?.text?.replace(/\.?\s*$/, '.');
  const fix = [advice ?? `Change the code, or suppress the rule in ${tool}.`, rule?.helpUri && `See ${rule.helpUri}`];
  return {
    severity: severityOf(run, result, rule),
    confidence: CONFIDENCE,
    title: clip(oneLine(said.split('\n', 1)[0] ?? ''), LONGEST_TITLE).replace(/\.$/, ''),
    why: said === reported ? said : `${clip(said, LONGEST_TEXT)}\n\n${clip(maskSecrets(reported), LONGEST_TEXT)}`,
    fix: clip(maskSecrets(fix.filter(Boolean).join(' ')), LONGEST_TEXT),
  };
}

function componentOf({ tool }: SarifRun, result: SarifResult): Component {
  const extensions = tool.extensions ?? [];
  const { index, guid, name } = result.rule?.toolComponent ?? {};
  const id = result.ruleId ?? result.rule?.id;
  return (
    extensions[index ?? -1] ??
    extensions.find((extension) => (guid ? extension.guid === guid : name && extension.name === name)) ??
    [tool.driver, ...extensions].find(({ rules }) => id && rules?.some((rule) => rule.id === id)) ??
    tool.driver
  );
}

function ruleOf({ rules }: Component, result: SarifResult): Rule | undefined {
  const id = result.ruleId ?? result.rule?.id;
  return (
    rules?.[result.rule?.index ?? result.ruleIndex ?? -1] ??
    rules?.find((rule) => id && rule.id === id) ??
    // A result may name a part of its rule, as in "CA5350/md5".
    rules?.find((rule) => id?.startsWith(`${rule.id}/`))
  );
}

function wordsOf({ message }: SarifResult, rule: Rule | undefined, component: Component): string {
  const id = message.id ?? '';
  const stored = rule?.messageStrings?.[id] ?? component.globalMessageStrings?.[id];
  const own = message.text ?? message.markdown;
  const values = message.arguments ?? [];
  const template = own ?? stored?.text ?? '';
  // Few tools double the braces of a message that has no arguments, and such messages often quote code.
  const filled =
    own && values.length === 0
      ? own
      : template.replace(/\{\{|\}\}|\{(\d+)\}/g, (mark, at?: string) =>
          at === undefined ? mark.charAt(0) : String(values[Number(at)] ?? mark),
        );
  // "[user input](1)" links to one of the result's other locations.
  return filled.replace(/(?<![\w\])])\[([^[\]\n]+)\]\(\d+\)/g, '$1');
}

/** Linters call a missing semicolon an error, so only a security score can block a merge. */
function severityOf(run: SarifRun, result: SarifResult, rule: Rule | undefined): Severity {
  const score = Number(result.properties?.['security-severity'] ?? rule?.properties?.['security-severity']);
  if (score > 0) return score >= 9 ? 'critical' : score >= 7 ? 'high' : score >= 4 ? 'medium' : 'low';
  if ((result.kind ?? 'fail') !== 'fail') return 'low';
  const override = run.invocations
    ?.flatMap(({ ruleConfigurationOverrides }) => ruleConfigurationOverrides ?? [])
    .find(({ descriptor: { id, index } }) =>
      id ? id === (rule?.id ?? result.ruleId) : rule && run.tool.driver.rules?.[index ?? -1] === rule,
    );
  const level = result.level ?? override?.configuration?.level ?? rule?.defaultConfiguration?.level;
  return level === 'error' ? 'medium' : 'low';
}
