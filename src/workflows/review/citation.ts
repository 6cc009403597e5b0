import * as z from 'zod';
import { oneOf, optional, type ReportReader, sentence } from '../../engine/report-reader.ts';
import type { Place } from '../../findings/finding.ts';
import type { Citation, ReviewedCode } from './reviewed-code.ts';

export const citationShape = {
  path: sentence,
  line: z.preprocess(
    (value) => (typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value),
    z.int().min(0),
  ),
  quote: sentence,
  side: optional(oneOf(['new', 'old'])),
};

export const citationSchema = z.object(citationShape);

/** Places a citation, or notes why it cannot be placed. */
export function placeOrFault(
  code: ReviewedCode,
  reader: ReportReader,
  citation: Citation,
  where: string,
): Place | undefined {
  const place = code.place(citation);
  if (place) return place;
  const path = code.resolvePath(citation.path);
  const revision = code.target.head.slice(0, 12);
  return reader.fault(
    code.has(path)
      ? `${where}.quote is not in ${path}: ${JSON.stringify(citation.quote.slice(0, 80))}. Copy the lines from \`git show ${revision}:${path}\`, or drop this if the code is not there.`
      : `${where}.path: there is no text file ${path} in this change or its repository. Give the path from the repository's root.`,
  );
}
