import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Config } from '../../config/schema.ts';
import { fileRole } from '../../context/file-role.ts';
import type { Flow } from '../../engine/flow.ts';
import type { JobSpec } from '../../engine/workflow.ts';
import { compareGates } from '../../gates/compare-gates.ts';
import type { GateReport } from '../../gates/gate.ts';
import { pathsBetween } from '../../git/snapshot.ts';
import { type Baseline, commandsOf } from './baseline.ts';
import { changeFaults } from './change-faults.ts';
import { changeOf } from './change-text.ts';
import { holdGates, type Standard } from './hold-gates.ts';
import { keepPatch, patchName } from './keep-patch.ts';
import { type Delivery, editedMeanwhile, firstLine, landChange, leftBranch } from './land-change.ts';
import { pin } from './pinned-code.ts';
import { type Change, putIn } from './swap.ts';

export interface RefinePlan {
  config: Config;
  baseline: Baseline;
  /** The files that have changed since the baseline. */
  files: readonly string[];
  standard: Standard;
  /** Where the patch of a dropped change is kept. */
  folder: string;
  /** The commit's subject. With none, the edit stays uncommitted. */
  subject?: string;
  /** The caller's own reasons to refuse the edit. */
  objections?(change: Change): string[];
}

export interface Refined {
  kept?: Change & { gates: GateReport; commit?: string; uncommitted?: string };
  /** For a summary, where there is something to say. */
  note?: string;
  /** Files outside its scope that changed while it worked, and were left as they are. */
  strays: string[];
  /** Set when the agent gave no report. */
  failed?: true;
  /** The agent's own account of an edit that was kept. */
  summary?: string;
}

interface Refiner<Report> {
  role: string;
  phase: string;
  kind: Delivery['message']['kind'];
  job(before: string): JobSpec<Report>;
}

/** Has one agent go over a finished change. Its edit is kept only if the gates vouch for it. */
export function refine<Report extends { summary: string }>(
  flow: Flow,
  plan: RefinePlan,
  { role, phase, kind, job }: Refiner<Report>,
): Refined & { report?: Report } {
  const { repo } = flow;
  const { config, baseline, standard, folder, subject } = plan;
  const before = flow.once(`before-${role}`, () => (leftBranch(flow, baseline) ? null : pin(repo)));
  if (before === null) return { strays: [] };
  const spec = job(before);
  const [result] = flow.jobs(phase, [spec]);
  const { id = '', report, failure } = result ?? {};
  const { change, strays } = flow.once(`after-${role}`, () => {
    const after = pin(repo);
    const changed = pathsBetween(repo, before, after);
    const isNewTest = (path: string): boolean => fileRole(path) === 'test' && !repo.listFiles(before).has(path);
    const files = changed.filter(
      (path) => spec.edits?.scope.includes(path) || (spec.edits?.newTests && isNewTest(path)),
    );
    return { change: { before, after, files }, strays: changed.filter((path) => !files.includes(path)) };
  });
  const ended = { strays, ...(report ? { report } : { failed: true as const }) };
  if (change.files.length === 0) return { ...ended, note: failure && `The ${role} failed (${failure}).` };

  const noCommits = baseline.noCommits ?? (subject === undefined ? 'no commit was asked for' : undefined);
  const delivery: Delivery = {
    key: id,
    change,
    message: { kind, subject: subject ?? '', body: report?.summary },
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
  };
  const landing = flow.exec(`land-${role}`, `Check the ${role}'s edit: ${commandsOf(baseline.gates)}`, async () => {
    keepPatch(repo, folder, id, change);
    const landed = await landChange(flow, { ...baseline, noCommits }, delivery);
    if (!landed.errors) rmSync(join(folder, patchName(id)), { force: true });
    return landed;
  });
  if (!landing.errors) return { ...ended, kept: { ...change, ...landing }, summary: report?.summary };
  return { ...ended, note: `The ${role}'s change was dropped (${patchName(id)}). ${firstLine(landing)}` };
}
