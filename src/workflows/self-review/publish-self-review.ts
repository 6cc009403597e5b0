import { join } from 'node:path';
import { compareGates, describeGates, gateErrors } from '../../gates/compare-gates.ts';
import type { GateReport } from '../../gates/gate.ts';
import { writeReportFiles } from '../../report/report-folder.ts';
import type { Outcome } from '../../store/runs.ts';
import { count, listSome } from '../../text/count.ts';
import { fence } from '../../text/fence.ts';
import { oneLine } from '../../text/printable.ts';
import type { Refined } from '../editing/refine.ts';
import type { Scrutinized } from '../editing/scrutinize.ts';

const FILE = 'self-review.md';
const CONCERNS_SHOWN = 8;

interface SelfReviewed {
  label: string;
  files: string[];
  checkpoint: string;
  simplified: Refined;
  scrutinized?: Scrutinized;
  gates: GateReport;
  /** The gates without the change, where one failed. */
  before?: GateReport;
}

export function publishSelfReview(folder: string, result: SelfReviewed): Outcome {
  const { label, files, checkpoint, simplified, scrutinized, gates, before } = result;
  const broken = before ? compareGates(before, gates).worse : [];
  const concerns = scrutinized?.concerns ?? [];
  const faults = [
    broken.length > 0 && `it breaks ${count(broken.length, 'gate')}`,
    concerns.length > 0 && count(concerns.length, 'concern remains', 'concerns remain'),
    simplified.failed && 'the simplifier failed',
  ].filter(Boolean);
  const ok = faults.length === 0;
  const clean = scrutinized?.ratings.length ? 'no serious concern' : 'not scrutinized';
  const strays = [...new Set([...simplified.strays, ...(scrutinized?.strays ?? [])])];
  const minor = scrutinized?.ratings.filter(({ rating }) => rating === 'minor') ?? [];
  const lines = (most: number): string =>
    [
      `Self-review of ${label} (${count(files.length, 'file')}): ${ok ? clean : `not ready, since ${faults.join(' and ')}`}.`,
      editOf('simplifier', simplified),
      scrutinized && editOf('scrutinizer', scrutinized),
      ...concerns.slice(0, most).map((concern) => `Concern: ${concern}`),
      concerns.length > most && `The report has ${concerns.length - most} more.`,
      ...minor.map(({ aspect, note }) => `Minor (${aspect}): ${oneLine(note)}`),
      describeGates(gates, before),
      strays.length > 0 && `Changed meanwhile, outside the agents' scope, and left as it is: ${listSome(strays)}.`,
      (simplified.kept || scrutinized?.kept) &&
        `The edits are uncommitted. \`muster checkpoint restore ${checkpoint}\` undoes them.`,
      ok ? 'Next: /muster:review gives a verdict.' : 'Next: see to that, then run /muster:self-review again.',
    ]
      .filter(Boolean)
      .join('\n');

  const ratings = scrutinized?.ratings.map(({ aspect, rating, note }) => `${aspect}: ${rating}. ${oneLine(note)}`);
  const errors = before && gateErrors(gates, before);
  const report = [
    '# Self-review',
    fence(lines(concerns.length), 'text'),
    ratings?.length && `## Ratings, before the scrutinizer's edits\n\n${fence(ratings.join('\n'), 'text')}`,
    errors && `## What the change breaks\n\n${errors}`,
  ];
  writeReportFiles(folder, { [FILE]: `${report.filter(Boolean).join('\n\n')}\n` });
  return { verdict: null, summary: lines(CONCERNS_SHOWN), report: join(folder, FILE), ok };
}

function editOf(role: string, { kept, note, summary = '' }: Refined): string {
  if (kept) return `The ${role} changed ${listSome(kept.files)}: ${oneLine(summary)}`;
  return note ?? `The ${role} changed nothing.`;
}
