import { loadSettledConfig } from '../../config/load.ts';
import { MusterError } from '../../errors.ts';
import { runBaseline, storedBaseline } from '../../gates/baseline.ts';
import { compareGates, describeGates, gateErrors } from '../../gates/compare-gates.ts';
import { forgetSwitchedOff } from '../../gates/credit-task.ts';
import { findGates } from '../../gates/find-gates.ts';
import type { GateCommand } from '../../gates/gate.ts';
import { runGates } from '../../gates/run-gates.ts';
import { printable } from '../../text/printable.ts';
import type { Call, Verb } from '../call.ts';
import { exec } from './steps.ts';

export const gates: Verb = {
  name: 'gates',
  words: '[run]',
  description: "run the project's build, type check, lint and tests",
  flags: [
    { usage: '--list', help: 'show the commands, and run nothing' },
    { usage: '--fresh', help: 'run them even if this tree has stored results' },
    { usage: '--baseline <ref>', help: 'compare with this revision, run in a temporary copy' },
  ],
  async run(call) {
    const { words, flags } = call.request;
    const ref = call.flag('baseline');
    if (words.length > 0) {
      if (flags.list || flags.fresh || ref !== undefined)
        throw new MusterError("A run's gates take no --list, --fresh or --baseline. Leave out the run or the flag.");
      return exec.run(call);
    }
    const { repo } = call;
    const config = loadSettledConfig(repo);
    const found = findGates(repo, config);
    if (flags.list) return list(call, found);
    const commit = ref === undefined ? undefined : repo.commitOf(ref);
    if (commit === null) throw new MusterError(`There is no revision "${ref}": check its name, or fetch it.`);

    forgetSwitchedOff(call, found);
    const timeoutSeconds = config.gates.timeout_seconds;
    const report = await runGates(call, found, { timeoutSeconds, fresh: flags.fresh === true });
    const baseline =
      commit && found.length > 0
        ? { name: ref, report: await runBaseline(repo, found, { commit, current: report.tree, timeoutSeconds }) }
        : storedBaseline(call, found, report.tree);
    const comparison = compareGates(baseline?.report ?? { ...report, gates: [] }, report);
    call.print(
      { ...comparison, ...report, baseline: baseline ? { name: baseline.name, ...baseline.report } : null },
      () => {
        const parts = [gateErrors(report, baseline?.report), describeGates(report, baseline?.report)];
        return printable(parts.filter(Boolean).join('\n\n') + (baseline ? `\nThe baseline is ${baseline.name}.` : ''));
      },
    );
    return comparison.ok ? 0 : 1;
  },
};

function list(call: Call, found: readonly GateCommand[]): undefined {
  const lines = found.map(({ kind, command, source }) => `${kind.padEnd(10)} ${command}  (${source})`);
  return call.print(
    found,
    () => printable(lines.join('\n')) || 'No gates were found. Name them under [gates] in .muster/config.toml.',
  );
}
