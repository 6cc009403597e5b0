import * as z from 'zod';
import { oneOf, optional, type ReportReader, sentence } from '../engine/report-reader.ts';
import { citationSchema, placeOrFault } from './review/citation.ts';
import type { ReviewedCode } from './review/reviewed-code.ts';

export interface RatedCriterion {
  text: string;
  rating: 'met' | 'unmet' | 'unclear';
  why: string;
  /** As "path:line". */
  place?: string;
}

const ratingSchema = z.object({
  criterion: z.coerce.number().int(),
  rating: oneOf(['met', 'unmet', 'unclear']),
  why: sentence,
  evidence: optional(citationSchema),
});

/** A report's valid ratings of these criteria, by their numbers from 1. `met` holds only on a quote that is in the code. */
export function readRatings(
  code: ReviewedCode,
  reader: ReportReader,
  texts: readonly string[],
): Map<number, RatedCriterion> {
  const rated = new Map<number, RatedCriterion>();
  reader.list('criteria', ratingSchema, ({ criterion, rating, why, evidence }, where) => {
    const text = texts[criterion - 1];
    if (text === undefined) return reader.fault(`${where}.criterion: must be a number from 1 to ${texts.length}.`);
    if (rated.has(criterion)) return reader.fault(`${where}: criterion ${criterion} is rated twice.`);
    if (rating === 'met' && !evidence) return reader.fault(`${where}.evidence: quote the code that meets it.`);
    const found = evidence && placeOrFault(code, reader, evidence, `${where}.evidence`);
    const place = found && `${found.path}:${found.line}`;
    return rating === 'met' && !place ? undefined : rated.set(criterion, { text, rating, why, place });
  });
  const unrated = texts.map((_, at) => at + 1).filter((number) => !rated.has(number));
  if (unrated.length > 0) reader.fault(`criteria: there is no valid rating for ${unrated.join(', ')}.`);
  return rated;
}
