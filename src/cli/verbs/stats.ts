import { gatherStats, type Stats } from '../../stats/gather-stats.ts';
import { clip } from '../../text/clip.ts';
import { duration } from '../../text/duration.ts';
import { oneLine } from '../../text/printable.ts';
import type { Verb } from '../call.ts';

const WIDTH = 80;
const NOTHING: Stats = { runs: [], phases: [], usage: [], gates: [], escalations: 0, reviewers: [] };

export const stats: Verb = {
  name: 'stats',
  description: "show time, tokens, gates and each reviewer's record",
  run(call) {
    const store = call.storeIfUsed();
    const gathered = store ? gatherStats(store) : NOTHING;
    return call.print(gathered, () => statsText(gathered) || 'Nothing to count yet. Start a run with `muster review`.');
  },
};

function statsText({ runs, phases, usage, gates, escalations, reviewers }: Stats): string {
  const dollars = (cost: number | null): string =>
    cost === null ? 'not reported' : cost < 0.005 ? '<$0.01' : `$${cost.toFixed(2)}`;
  return [
    table(['Workflow', 'runs'], runs, (row) => [row.workflow, row.count]),
    table(['Phase', 'runs', 'median'], phases, (row) => [
      `${row.workflow}: ${row.phase}`,
      row.runs,
      duration(row.medianSeconds * 1000),
    ]),
    table(['Model', 'jobs', 'tokens in', 'tokens out', 'cost'], usage, (row) => [
      row.model,
      row.jobs,
      row.inputTokens,
      row.outputTokens,
      dollars(row.costUsd),
    ]),
    table(['Gate', 'runs', 'passed', 'rate'], gates, (row) => [
      row.kind,
      row.runs,
      row.passed,
      `${Math.floor((100 * row.passed) / row.runs)}%`,
    ]),
    gates.length + escalations > 0 ? `Escalations after failing gates: ${escalations}` : '',
    table(['Reviewer', 'findings', 'fixed', 'dismissed', 'refuted', 'open'], reviewers, (row) => [
      row.reviewer,
      row.findings,
      row.fixed,
      row.dismissed,
      row.refuted,
      row.open,
    ]),
  ]
    .filter(Boolean)
    .join('\n\n');
}

/** A column of names, which gives way when room is short, and columns of figures. */
function table<Row>(head: string[], rows: readonly Row[], cellsOf: (row: Row) => (string | number)[]): string {
  if (rows.length === 0) return '';
  const lines = [head, ...rows.map((row) => cellsOf(row).map((cell) => oneLine(cell.toLocaleString('en-US'))))];
  const [names = 0, ...widths] = head.map((_, at) => Math.max(...lines.map((cells) => cells[at]?.length ?? 0)));
  const room = Math.min(Math.max(names, 24), WIDTH - widths.reduce((total, width) => total + width + 2, 0));
  return lines
    .map(([name = '', ...figures]) =>
      [clip(name, room).padEnd(room), ...figures.map((figure, at) => figure.padStart(widths[at] ?? 0))].join('  '),
    )
    .join('\n');
}
