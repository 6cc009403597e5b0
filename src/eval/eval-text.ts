import { count } from '../text/count.ts';
import type { Scored, Totals } from './score.ts';

const share = (value: number | null): string => value?.toFixed(2) ?? '-';

const ROWS: [label: string, cell: (totals: Totals) => string][] = [
  ['precision', ({ precision, found, findings }) => `${share(precision)} (${found}/${findings})`],
  ['recall', ({ recall, found, defects }) => `${share(recall)} (${found}/${defects})`],
  ['F1', ({ f1 }) => share(f1)],
  ['false alarms on clean changes', ({ falseAlarms }) => `${falseAlarms}`],
  ['clean changes with any', ({ cleanCasesFlagged, cleanCases }) => `${cleanCasesFlagged}/${cleanCases}`],
  ['incomplete reviews', ({ incomplete }) => `${incomplete}`],
  ['jobs', ({ jobs }) => `${jobs}`],
  ['tokens', ({ tokens }) => tokens?.toLocaleString('en-US') ?? 'not reported'],
  ['seconds', ({ seconds }) => seconds.toLocaleString('en-US')],
];

export function totalsText(totals: Record<string, Totals>): string {
  const row = (label: string, cells: string[]): string =>
    label.padEnd(32) + cells.map((cell) => cell.padEnd(18)).join('');
  const lines = [
    row('', Object.keys(totals)),
    ...ROWS.map(([label, cell]) => row(label, Object.values(totals).map(cell))),
  ];
  return lines.map((line) => line.trimEnd()).join('\n');
}

export function scoredText({ found, missed, unmatched, complete }: Scored): string {
  const known = found.length + missed.length;
  const text =
    known > 0 ? `${found.length} of ${known} found, ${unmatched.length} other` : count(unmatched.length, 'false alarm');
  return complete ? text : `${text}, incomplete`;
}
