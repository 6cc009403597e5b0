import * as z from 'zod';
import { oneOf, ReportReader, sentence } from '../../engine/report-reader.ts';
import type { Checked } from '../../engine/workflow.ts';
import type { Place } from '../../findings/finding.ts';
import type { Citation } from '../review/reviewed-code.ts';

export const ASPECTS = [
  'design',
  'functionality',
  'security',
  'complexity',
  'error-handling',
  'tests',
  'naming',
  'consistency',
  'documentation',
] as const;

const rated = z.object({ rating: oneOf(['good', 'minor', 'serious']), note: sentence });
const problem = z.object({
  aspect: oneOf(ASPECTS),
  path: sentence,
  line: z.number().int().min(1),
  quote: sentence,
  why: sentence,
  fixed: z.boolean(),
});

export type Rating = { aspect: (typeof ASPECTS)[number] } & z.output<typeof rated>;
export type Problem = z.output<typeof problem> & { anchored: boolean };

export interface ScrutinyReport {
  summary: string;
  ratings: Rating[];
  /** The serious ones. */
  problems: Problem[];
}

/** A report that skips an aspect is no report: silence about it would read as a pass. */
export function checkScrutiny(
  raw: Record<string, unknown>,
  place: (citation: Citation) => Place | null,
): Checked<ScrutinyReport> {
  const reader = new ReportReader(raw);
  const summary = reader.field('summary', sentence);
  const aspects = reader.field('aspects', z.record(z.enum(ASPECTS), rated));
  const problems = reader.list('problems', problem, (item, where): Problem => {
    const found = place(item);
    if (found) return { ...item, path: found.path, line: found.line, anchored: true };
    reader.fault(`${where}.quote: is not in ${item.path}. Copy the code as it stood before you edited it.`);
    return { ...item, anchored: false };
  });
  if (summary === undefined || !aspects) return { faults: reader.faults };
  const ratings = ASPECTS.map((aspect) => ({ aspect, ...aspects[aspect] }));
  for (const { aspect } of unplaced(ratings, problems)) {
    reader.fault(`aspects.${aspect}: is rated serious, so \`problems\` needs an entry that says where.`);
  }
  // A problem that could not be read may be the one that matters.
  const isWhole = problems.length === [raw.problems ?? []].flat().length;
  return { faults: reader.faults, report: isWhole ? { summary, ratings, problems } : undefined };
}

/** The serious ratings that no problem accounts for. */
export function unplaced(ratings: readonly Rating[], problems: readonly Problem[]): Rating[] {
  return ratings.filter(
    ({ aspect, rating }) => rating === 'serious' && !problems.some((each) => each.aspect === aspect),
  );
}
