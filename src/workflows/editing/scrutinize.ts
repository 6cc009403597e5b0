import { modelFor } from '../../config/models.ts';
import { composeBrief, quoted, type Section } from '../../context/brief.ts';
import type { Flow } from '../../engine/flow.ts';
import type { Edits, JobSpec } from '../../engine/workflow.ts';
import { describeGates, gateErrors } from '../../gates/compare-gates.ts';
import type { GateReport } from '../../gates/gate.ts';
import { code } from '../../report/markdown.ts';
import { oneLine } from '../../text/printable.ts';
import { maskSecrets } from '../../text/secrets.ts';
import { changeText } from './change-text.ts';
import { editorSections } from './editor-sections.ts';
import { pin, pinnedCode } from './pinned-code.ts';
import { type Refined, type RefinePlan, refine } from './refine.ts';
import { ASPECTS, checkScrutiny, type Rating, type ScrutinyReport, unplaced } from './scrutiny-report.ts';
import { testsOf } from './tests-of.ts';

export interface ScrutinizePlan extends RefinePlan {
  /** What the change is meant to do. */
  purpose?: string;
  /** The gates without the change, where the baseline was taken with it. */
  gatesBefore?: GateReport;
}

export interface Scrutinized extends Refined {
  /** Each serious problem that is still there, as "path:line (aspect): why". With no report, one that says so. */
  concerns: string[];
  /** Of the change as the agent found it. */
  ratings: Rating[];
}

/** Has an agent that did not write a change rate it, and fix what it safely can. */
export function scrutinize(flow: Flow, plan: ScrutinizePlan): Scrutinized {
  if (plan.files.length === 0) return { strays: [], concerns: [], ratings: [] };
  const { report, ...refined } = refine(flow, plan, {
    role: 'scrutinizer',
    phase: 'scrutinize',
    kind: 'fix',
    job: (before) => scrutinizerFor(flow, plan, before),
  });
  if (!report) return { ...refined, ratings: [], concerns: ['The change was not scrutinized: no report was given.'] };
  const concerns = flow.once('concerns', () => concernsOf(flow, plan, report, refined));
  return { ...refined, ratings: report.ratings, concerns };
}

function concernsOf(flow: Flow, plan: ScrutinizePlan, report: ScrutinyReport, { kept }: Refined): string[] {
  const edited = kept && pinnedCode(flow.repo, 'the change', plan.baseline.origin, kept.after);
  // A fix counts only if an edit was made and kept.
  const left = report.problems.filter(({ fixed }) => !(fixed && kept));
  return [
    ...left.map((problem) => {
      const { path, line } = edited?.place(problem) ?? problem;
      const remarks = [
        problem.aspect,
        !problem.anchored && 'its quote was not found',
        problem.fixed && 'no fix of it was kept',
      ];
      return `${path}:${line} (${remarks.filter(Boolean).join('; ')}): ${problem.why}`;
    }),
    ...unplaced(report.ratings, report.problems).map(({ aspect, note }) => `No place given (${aspect}): ${note}`),
  ].map((concern) => oneLine(maskSecrets(concern)));
}

function editsFor(flow: Flow, { baseline, standard, files }: ScrutinizePlan, before: string): Edits {
  const commands = baseline.gates.map(({ command }) => command);
  if (!standard.gates.gates.some(({ outcome }) => outcome === 'pass' || outcome === 'fail'))
    return { scope: [], commands };
  const tests = [...testsOf(flow, before, files).values()].flat();
  return { scope: [...new Set([...files, ...tests])], newTests: true, commands };
}

function scrutinizerFor(flow: Flow, plan: ScrutinizePlan, before: string): JobSpec<ScrutinyReport> {
  const { repo } = flow;
  const { config, baseline, standard, gatesBefore = baseline.report } = plan;
  const files = [...new Set(plan.files)];
  const edits = flow.once('scrutinizer-edits', () => editsFor(flow, plan, before));
  return {
    name: 'scrutinizer',
    role: 'scrutinizer',
    model: modelFor(config, 'judge'),
    files,
    edits,
    brief: (job) =>
      composeBrief({
        job,
        role: 'scrutinizer',
        sections: [
          ['The purpose', quoted('The change is meant to do this:', plan.purpose)],
          ['The change', changeText(repo, baseline.origin, before, files)],
          ['The gates', `${describeGates(standard.gates, gatesBefore)}\n\n${gateErrors(standard.gates, gatesBefore)}`],
          ...scopeSections(flow, plan, before, edits),
        ],
        example: EXAMPLE,
        fields: FIELDS,
      }),
    check: (raw) =>
      checkScrutiny(
        raw,
        (citation) =>
          pinnedCode(repo, 'the change', baseline.origin, before).place(citation) ??
          pinnedCode(repo, 'the change', before, pin(repo)).place(citation),
      ),
  };
}

function scopeSections(flow: Flow, { config, files }: ScrutinizePlan, before: string, edits: Edits): Section[] {
  if (edits.scope.length > 0) return editorSections(flow, config, before, edits);
  const [, ...ways] = editorSections(flow, config, before, { ...edits, scope: [...files] });
  const only = `Read the files in ${code(flow.repo.root)}, and edit none: no gate runs here, so nothing could validate an edit.`;
  return [['Your scope', only], ...ways];
}

const EXAMPLE = {
  summary: 'refund() now rejects a negative amount, with a test.',
  aspects: {
    ...Object.fromEntries(ASPECTS.map((aspect) => [aspect, { rating: 'good', note: '…' }])),
    functionality: { rating: 'serious', note: 'Traced zero, negative and partial refunds: a negative one charges.' },
  },
  problems: [
    {
      aspect: 'functionality',
      path: 'src/refund.ts',
      line: 14,
      quote: 'balance -= amount;',
      why: 'A negative amount charges the customer.',
      fixed: true,
    },
  ],
};

const FIELDS = [
  '`summary`: what you changed, for the body of a commit message, or that you changed nothing.',
  '`aspects`: all nine, as you found them, before your edits. `rating` is `good`, `minor` or `serious`. `note` is one sentence on what you checked or found, or why the aspect does not apply.',
  '`problems`: each serious problem, or `[]`. `quote` is the code at fault as you found it, `why` gives the input that goes wrong and what follows, and `fixed` says whether your edit removes it.',
];
