import { count, listSome } from '../text/count.ts';
import { fence } from '../text/fence.ts';
import { maskSecrets } from '../text/secrets.ts';
import type { GateReport, GateResult } from './gate.ts';

export interface GateComparison {
  ok: boolean;
  worse: string[];
  alreadyFailing: string[];
  mended: string[];
  /** Whether any gate showed that something works. */
  validated: boolean;
}

const VERBS = { pass: 'passes', fail: 'fails', timeout: 'ran out of time', 'could-not-run': 'could not run' };

const nameOf = ({ kind, command }: GateResult): string => `The ${kind} gate (\`${maskSecrets(command)}\`)`;
const listed = (names: readonly string[]): string =>
  names.length > 0 ? `: ${listSome([...new Set(names)], 3).replace(/\.$/, '')}.` : '.';

function counterpart(report: GateReport | undefined, gate: GateResult): GateResult | undefined {
  return report?.gates.find(({ command }) => command === gate.command);
}

/** The names that `these` holds more often than `those`. */
function beyond(these: readonly string[], those: readonly string[]): string[] {
  const left = new Map<string, number>();
  for (const name of those) left.set(name, (left.get(name) ?? 0) + 1);
  return these.filter((name) => {
    const spare = left.get(name) ?? 0;
    left.set(name, spare - 1);
    return spare <= 0;
  });
}

const ranNoTests = ({ tests }: GateResult): boolean => tests !== undefined && tests.passed + tests.failed === 0;
const validates = (gate: GateResult): boolean =>
  gate.outcome === 'pass' ? !ranNoTests(gate) : gate.outcome === 'fail' && Boolean(gate.tests?.passed);

/** Why a gate is worse than in the baseline, if it is. Only a like failure there excuses one here. */
function regression(now: GateResult, baseline: GateReport | undefined): string | undefined {
  const before = counterpart(baseline, now);
  const name = nameOf(now);
  if (now.outcome === 'pass')
    return before?.tests && !ranNoTests(before) && ranNoTests(now) ? `${name} no longer runs any test.` : undefined;
  const state = `${name} ${VERBS[now.outcome]}`;
  if (!before) return `${state}${listed(now.failures)}`;
  if (before.outcome === 'pass') return `${state}, and passed before${listed(now.failures)}`;
  if (before.outcome === 'could-not-run' && baseline?.inCopy)
    return `${state}, and the baseline's copy lacks what it needs to run, so nothing excuses that${listed(now.failures)}`;
  if (before.outcome !== now.outcome)
    return `${state}, where the baseline ${VERBS[before.outcome]}${listed(now.failures)}`;
  const added = beyond(now.failures, before.failures);
  if (added.length > 0)
    return `${name} was already failing, but has ${count(added.length, 'new failure')}${listed(added)}`;
  if (now.outcome !== 'fail' || !before.tests) return undefined;
  const { passed = 0, failed = 0 } = now.tests ?? {};
  if (failed > before.tests.failed) return `${name} fails ${count(failed, 'test')}, up from ${before.tests.failed}.`;
  return passed < before.tests.passed
    ? `${name} still fails, and passes ${count(passed, 'test')}, down from ${before.tests.passed}.`
    : undefined;
}

export function compareGates(baseline: GateReport, now: GateReport): GateComparison {
  const [worse, alreadyFailing, mended]: [string[], string[], string[]] = [[], [], []];
  for (const gate of now.gates) {
    const before = counterpart(baseline, gate);
    const reason = regression(gate, baseline);
    if (reason) worse.push(reason);
    else if (gate.outcome === 'pass') {
      if (before?.outcome === 'fail' || before?.outcome === 'timeout') mended.push(`${nameOf(gate)} now passes.`);
    } else if (gate.outcome === 'fail') {
      alreadyFailing.push(`${nameOf(gate)} was already failing${listed(gate.failures)}`);
      const gone = beyond(before?.failures ?? [], gate.failures);
      if (gone.length > 0) mended.push(`${nameOf(gate)} has ${count(gone.length, 'failure')} fewer${listed(gone)}`);
    } else alreadyFailing.push(`${nameOf(gate)} ${VERBS[gate.outcome]}, as before.`);
  }
  for (const gate of baseline.gates) if (!counterpart(now, gate)) worse.push(`${nameOf(gate)} is no longer run.`);
  return { ok: worse.length === 0, worse, alreadyFailing, mended, validated: now.gates.some(validates) };
}

/** A line for each gate, then what changed since the baseline. */
export function describeGates(report: GateReport, baseline?: GateReport): string {
  if (report.gates.length === 0)
    return 'No gates were found, so nothing was validated. Name them under [gates] in .muster/config.toml.';
  const lines = report.gates.map(({ kind, command, outcome, tests, reused, milliseconds }) => {
    const counts = Object.entries(tests ?? {}).filter(([word, amount]) => amount > 0 || word === 'passed');
    const time = reused ? 'stored result' : `${(milliseconds / 1000).toFixed(1)} s`;
    const notes = [...counts.map(([word, amount]) => `${amount} ${word}`), time];
    return `${kind}: \`${maskSecrets(command)}\` ${VERBS[outcome]} (${notes.join(', ')})`;
  });
  if (baseline) {
    const { worse, alreadyFailing, mended } = compareGates(baseline, report);
    lines.push(...worse, ...alreadyFailing, ...mended);
  }
  if (report.gates.some(({ outcome }) => outcome === 'timeout'))
    lines.push('If a gate needs longer, raise gates.timeout_seconds.');
  if (report.touched.length > 0) lines.push(`Running the gates changed ${listSome(report.touched)}.`);
  if (!report.gates.some(validates)) lines.push('No gate or test passed, so nothing was validated.');
  return lines.join('\n');
}

/** The output of each gate that must be fixed: with a baseline, only those that are worse. Empty if none is. */
export function gateErrors(report: GateReport, baseline?: GateReport): string {
  const parts = report.gates.flatMap((gate) => {
    const reason = regression(gate, baseline);
    if (!reason) return [];
    const old = [...new Set(counterpart(baseline, gate)?.failures)].filter((name) => gate.failures.includes(name));
    const excused = old.length > 0 ? `These failed before the change, and need no fix: ${listSome(old, 10)}.` : '';
    return [[reason, excused, gate.errors && fence(gate.errors)].filter(Boolean).join('\n')];
  });
  return parts.join('\n\n');
}
