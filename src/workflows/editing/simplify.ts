import { modelFor } from '../../config/models.ts';
import { composeBrief } from '../../context/brief.ts';
import { fileRole } from '../../context/file-role.ts';
import type { Flow } from '../../engine/flow.ts';
import { ReportReader, sentence } from '../../engine/report-reader.ts';
import type { JobSpec } from '../../engine/workflow.ts';
import { compareGates } from '../../gates/compare-gates.ts';
import { changeText } from './change-text.ts';
import { editorSections } from './editor-sections.ts';
import { type Refined, type RefinePlan, refine } from './refine.ts';

/** Has an agent simplify the code that has changed since the baseline. Its edit is kept only if the gates vouch for it. */
export function simplify(flow: Flow, plan: RefinePlan): Refined {
  const { config, baseline, standard } = plan;
  const code = [...new Set(plan.files)].filter((path) => fileRole(path) === 'code');
  if (!config.resolve.simplify || code.length === 0) return { strays: [] };
  if (!compareGates(baseline.report, standard.gates).validated) {
    return { note: 'Nothing was simplified, since no gate could validate that.', strays: [] };
  }
  return refine(flow, plan, {
    role: 'simplifier',
    phase: 'simplify',
    kind: 'refactor',
    job: (before) => simplifierFor(flow, plan, code, before),
  });
}

function simplifierFor(flow: Flow, plan: RefinePlan, scope: string[], before: string): JobSpec<{ summary: string }> {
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
