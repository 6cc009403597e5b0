import * as z from 'zod';
import { oneOf, optional, ReportReader, sentence } from '../../engine/report-reader.ts';
import type { Checked } from '../../engine/workflow.ts';
import { type Claim, SEVERITIES } from '../../findings/finding.ts';
import { listSome } from '../../text/count.ts';
import { citationSchema, citationShape, placeOrFault } from './citation.ts';
import type { Rating } from './requirements.ts';
import type { ReviewedCode } from './reviewed-code.ts';

export interface PriorAnswer {
  id: string;
  status: 'fixed' | 'open';
  evidence: string;
}

export interface ReviewerReport {
  examined: string[];
  claims: Claim[];
  requirements: Rating[];
  prior: PriorAnswer[];
  questions: string[];
  praise: string[];
}

/** What one reviewer was asked for. */
export interface Assignment {
  name: string;
  files: string[];
  requirements: string[];
  prior: string[];
}

export const FINDING_EXAMPLE = {
  path: 'src/refund.ts',
  line: 12,
  quote: 'if (amount > charge.total) throw new TooLarge();',
  severity: 'high',
  confidence: 90,
  title: 'Earlier refunds are not counted against the limit',
  why: 'Two refunds of 60 on a charge of 100 each pass this check, so 120 is paid out.',
  fix: 'Compare with charge.total - charge.refunded.',
};

export const FINDING_FIELDS: string[] = [
  '`quote`: one to five lines copied from the file, without line numbers or diff marks. The finding is placed by its quote, and is sent back if the code is not there. For something missing, quote the line where it belongs. For deleted code, add `"side": "old"`.',
  '`title`: the defect in under 80 characters. `why`: the input that goes wrong and what follows, in one to three sentences. `fix`: what to do.',
  '`cause` (optional): when the defect is in unchanged code that this change breaks, the changed line that breaks it, as `{"path", "line", "quote"}`. Without it the finding counts as one that was there before.',
  '`suggestion` (optional): code that replaces exactly the quoted lines, indentation included, when that is the whole fix.',
];

export const findingSchema = z.object({
  ...citationShape,
  severity: oneOf(SEVERITIES),
  confidence: z.int('must be a whole number from 0 to 100').min(0).max(100),
  title: sentence,
  why: sentence,
  fix: sentence,
  suggestion: optional(z.string()),
  cause: optional(citationSchema),
});

const evidence = optional(z.string()).transform((text) => text ?? '');
const ratingSchema = z.object({ id: sentence, status: oneOf(['met', 'partial', 'unmet', 'unclear']), evidence });
const priorSchema = z.object({ id: sentence, status: oneOf(['fixed', 'open']), evidence });

/** A finding that cannot be placed is a fault, and is still kept: after two returns it counts as unverified. */
export function claimOf(
  code: ReviewedCode,
  reader: ReportReader,
  reviewer: string,
  { cause, suggestion, ...stated }: z.output<typeof findingSchema>,
  where: string,
): Claim {
  const place = placeOrFault(code, reader, stated, where);
  const line = Math.max(1, stated.line);
  const asStated = { path: code.resolvePath(stated.path), line, endLine: line, side: stated.side ?? 'new' };
  // A suggestion replaces whole lines, so it is exact only if the reviewer quoted exactly those.
  const squeeze = (text: string): string => text.replace(/\s/g, '');
  const exact = place?.side === 'new' && squeeze(place.quote) === squeeze(stated.quote);
  return {
    ...stated,
    ...(place ?? asStated),
    reviewer,
    anchored: place !== undefined,
    suggestion: exact ? suggestion : undefined,
    cause: cause && placeOrFault(code, reader, cause, `${where}.cause`),
  };
}

export function checkReviewerReport(
  code: ReviewedCode,
  asked: Assignment,
  raw: Record<string, unknown>,
): Checked<ReviewerReport> {
  const reader = new ReportReader(raw);
  const listed = reader.field('examined', z.array(z.string()));
  const hasFindings = reader.field('findings', z.array(z.unknown())) !== undefined;
  const named = new Set(listed?.map((path) => code.resolvePath(path)));
  const missed = asked.files.filter((path) => !named.has(path));
  if (listed && missed.length > 0) {
    reader.fault(`examined lacks files assigned to you. Review them, then list them: ${listSome(missed, 10)}`);
  }
  const among =
    (ids: string[]) =>
    <Item extends { id: string }>(item: Item, where: string): Item | undefined => {
      if (ids.includes(item.id)) return item;
      return ids.length > 0 ? reader.fault(`${where}.id: must be one of ${listSome(ids, 20)}`) : undefined;
    };
  if (!hasFindings) return { faults: reader.faults };
  const claims = reader.list('findings', findingSchema, (item, where) =>
    claimOf(code, reader, asked.name, item, where),
  );
  // A finding too malformed to keep may be a real defect, so its file does not count as cleared.
  const lost = (raw.findings as { path?: unknown }[]).filter((item) => !findingSchema.safeParse(item).success);
  const uncleared = (path: string): boolean =>
    lost.some((item) => typeof item?.path !== 'string' || code.resolvePath(item.path) === path);
  const report = {
    examined: asked.files.filter((path) => named.has(path) && !uncleared(path)),
    claims,
    requirements: reader.list('requirements', ratingSchema, among(asked.requirements)),
    prior: reader.list('prior', priorSchema, among(asked.prior)),
    questions: reader.sentences('questions'),
    praise: reader.sentences('praise'),
  };
  return { faults: reader.faults, report };
}
