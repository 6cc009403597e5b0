import { count, listSome } from '../text/count.ts';
import { failureOf } from './finding-words.ts';
import { blocks, bullets, code, inline, section, table } from './markdown.ts';
import type { ReviewerRecord, ReviewResult } from './review-result.ts';

/** Who examined what, and everything that the review did not see. No list of gaps is ever cut short. */
export function coverageSections(result: ReviewResult): string {
  const { reviewers, files, alreadyReviewed, unexamined, failed, context, warnings } = result;
  const leftOut = files.flatMap(({ path, leftOut }) => (leftOut ? [`${code(path)} (${leftOut})`] : []));
  const rows = reviewers.map((record) => [
    inline(record.name),
    inline(record.checklists.join(', ')),
    inline(record.model),
    examinedCell(record, result),
  ]);
  return blocks(
    section(
      'Who examined what',
      table(['Reviewer', 'Checklists', 'Model', 'Examined'], rows),
      alreadyReviewed.length > 0
        ? `Unchanged since an earlier round reviewed them: ${listSome(alreadyReviewed.map(code))}.`
        : '',
    ),
    section(
      'Not covered',
      bullets(
        failed.map(({ job, reason }) => `${inline(job)}: ${inline(reason)}`),
        'Failed jobs',
      ),
      bullets(unexamined.map(code), 'Unexamined files'),
      bullets(leftOut, 'Left out of the diff'),
      bullets(context.omitted.map(code), 'Context that did not fit'),
    ),
    section('Warnings', bullets(warnings.map(inline))),
  );
}

function examinedCell({ name, assigned, examined }: ReviewerRecord, result: ReviewResult): string {
  if (examined.length === 0 && failureOf(name, result) !== undefined) return 'failed';
  const seen = new Set(examined);
  const done = assigned.filter((path) => seen.has(path));
  const names = done.length > 0 ? `: ${listSome(done.map(code), 3)}` : '';
  return `${done.length.toLocaleString('en-US')} of ${count(assigned.length, 'file')}${names}`;
}
