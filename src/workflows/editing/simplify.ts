import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { modelFor } from '../../config/models.ts';
import type { Config } from '../../config/schema.ts';
import { composeBrief } from '../../context/brief.ts';
import { fileRole } from '../../context/file-role.ts';
import type { Flow } from '../../engine/flow.ts';
import { ReportReader, sentence } from '../../engine/report-reader.ts';
import type { JobSpec } from '../../engine/workflow.ts';
import { compareGates } from '../../gates/compare-gates.ts';
import type { GateReport } from '../../gates/gate.ts';
import { pathsBetween } from '../../git/snapshot.ts';
import { type Baseline, commandsOf } from './baseline.ts';
import { changeFaults } from './change-faults.ts';
import { changeOf, changeText } from './change-text.ts';
import { editorSections } from './editor-sections.ts';
import { holdGates, type Standard } from './hold-gates.ts';
import { keepPatch, patchName } from './keep-patch.ts';
import { editedMeanwhile, firstLine, landChange, leftBranch } from './land-change.ts';
import { pin } from './pinned-code.ts';
import { type Change, putIn } from './swap.ts';

export interface SimplifyPlan {
  config: Config;
  baseline: Baseline;
  /** The files that have changed since the baseline. Only those that are code are simplified. */
  files: readonly string[];
  standard: Standard;
  /** Where the patch of a dropped change is kept. */
  folder: string;
  /** The commit's subject. */
  subject: string;
  /** The caller's own reasons to refuse the simplified code. */
  objections?(change: Change): string[];
}

export interface Simplified {
  kept?: Change & { gates: GateReport; commit?: string; uncommitted?: string };
  /** For a summary, where there is something to say. */
  note?: string;
  /** Files outside its scope that changed while it worked, and were left as they are. */
  strays: string[];
}

/** Has an agent simplify what has changed since the baseline. Its edit is kept only if the gates vouch for it. */
export function simplify(flow: Flow, plan: SimplifyPlan): Simplified {
  const { repo } = flow;
  const { config, baseline, standard, folder, subject } = plan;
  const code = [...new Set(plan.files)].filter((path) => fileRole(path) === 'code');
  if (!config.resolve.simplify || code.length === 0) return { strays: [] };
  if (!compareGates(baseline.report, standard.gates).validated) {
    return { note: 'Nothing was simplified, since no gate could validate that.', strays: [] };
  }
  const before = flow.once('before-simplifier', () => (leftBranch(flow, baseline) ? null : pin(repo)));
  if (before === null) return { strays: [] };
  const [result] = flow.jobs('simplify', [simplifierFor(flow, plan, code, before)]);
  const { id = '', report, failure } = result ?? {};
  const { change, strays } = flow.once('after-simplifier', () => {
    const after = pin(repo);
    const changed = pathsBetween(repo, before, after);
    const files = changed.filter((path) => code.includes(path));
    return { change: { before, after, files }, strays: changed.filter((path) => !code.includes(path)) };
  });
  if (change.files.length === 0) return { note: failure && `The simplifier failed (${failure}).`, strays };

  const landing = flow.exec('land-simplifier', `Check the simplified code: ${commandsOf(baseline.gates)}`, async () => {
    keepPatch(repo, folder, id, change);
    const landed = await landChange(flow, baseline, {
      key: id,
      change,
      message: { kind: 'refactor', subject, body: report?.summary },
      prove: async () => {
        const errors = [
          ...(report ? [] : [`It gave no report (${failure}).`]),
          ...changeFaults(changeOf(repo, before, change.after, [...change.files, ...strays])),
          ...(plan.objections?.(change) ?? []),
        ];
        if (errors.length > 0) return { errors };
        const edited = putIn(repo, change);
        if (edited.length > 0) return editedMeanwhile(edited);
        const trial = await holdGates(flow, config, baseline, standard);
        if (trial.errors || compareGates(baseline.report, trial.gates).validated) return trial;
        return { errors: ['No gate could validate it.'] };
      },
    });
    if (!landed.errors) rmSync(join(folder, patchName(id)), { force: true });
    return landed;
  });
  if (!landing.errors) return { kept: { ...change, ...landing }, strays };
  return { note: `The simplifier's change was dropped (${patchName(id)}). ${firstLine(landing)}`, strays };
}

function simplifierFor(flow: Flow, plan: SimplifyPlan, scope: string[], before: string): JobSpec<{ summary: string }> {
  const { config, baseline } = plan;
  const edits = { scope, commands: baseline.gates.map(({ command }) => command) };
  return {
    name: 'simplifier',
    role: 'simplifier',
    model: modelFor(config, 'edit'),
    files: scope,
    edits,
    brief: (job) =>
      composeBrief({
        job,
        role: 'simplifier',
        sections: [
          ['The change', changeText(flow.repo, baseline.origin, before, scope)],
          ...editorSections(flow, config, before, edits),
        ],
        example: { summary: 'refund() returns early for a zero amount, in place of two nested conditions.' },
        fields: ['`summary`: what you simplified, for the body of a commit message, or that nothing needed it.'],
      }),
    check: (raw) => {
      const reader = new ReportReader(raw);
      const summary = reader.field('summary', sentence);
      return { faults: reader.faults, report: summary === undefined ? undefined : { summary } };
    },
  };
}
