import { type Finding, isShown, SHOWN_FROM } from '../findings/finding.ts';
import { weightOf } from '../findings/weight.ts';
import { count } from '../text/count.ts';
import { printable } from '../text/printable.ts';
import { fileSlug } from './file-slug.ts';
import { claimBody, exchangeLine, findingHeading } from './finding-markdown.ts';
import { failureOf, pathLine } from './finding-words.ts';
import { blocks, bullets, code, inline, labelled, prose, section } from './markdown.ts';
import type { Remark, ReviewerRecord, ReviewResult } from './review-result.ts';
import { renderReviewSummary } from './review-summary.ts';

/** A review's report files, by their path within the report folder. */
export function renderReviewFiles(result: ReviewResult): Record<string, string> {
  const files = new Map([
    ['review-summary.md', renderReviewSummary(result)],
    ['discourse.md', discourseFile(result)],
    ['standards.md', blocks('# Standards', printable(result.context.standards).trim() || 'Reviewers were given none.')],
    ['context.md', contextFile(result)],
  ]);
  for (const record of result.reviewers) {
    let stem = `reviewers/${fileSlug(record.name)}`;
    while (files.has(`${stem}.md`)) stem += '_';
    files.set(`${stem}.md`, reviewerFile(record, result));
  }
  return Object.fromEntries([...files].map(([path, text]) => [path, `${text}\n`]));
}

function reviewerFile(record: ReviewerRecord, result: ReviewResult): string {
  const { name, focus, checklists, model, assigned, examined } = record;
  const failure = failureOf(name, result);
  const claims = result.findings.flatMap((finding) =>
    finding.claims.filter((claim) => claim.reviewer === name).map((claim) => ({ finding, claim })),
  );
  const shown = claims.filter(({ finding }) => isShown(finding));
  const hidden = claims.length - shown.length;
  const own = (remarks: readonly Remark[]): string =>
    bullets(remarks.filter(({ reviewer }) => reviewer === name).map(({ text }) => inline(text)));
  const seen = new Set(examined);
  return blocks(
    `# ${inline(name)}`,
    inline(`Focus: ${focus} · checklists: ${checklists.join(', ') || 'none'} · model: ${model}`),
    failure === undefined ? '' : `**This job failed.** ${inline(failure)}`,
    failure === undefined && claims.length === 0 ? 'Reported no findings.' : '',
    section(
      'Findings',
      ...shown.map(({ finding, claim }) =>
        blocks(
          findingHeading({ id: finding.id, title: claim.title }),
          [code(pathLine(claim)), claim.severity, `confidence ${claim.confidence}`, outcome(finding, result)].join(
            ' · ',
          ),
          claim.anchored ? '' : 'This quote was not found in the code.',
          claimBody(claim),
        ),
      ),
      hidden > 0 ? `Not shown: ${count(hidden, 'finding')} under confidence ${SHOWN_FROM}.` : '',
    ),
    section('Questions', own(result.questions)),
    section('What works well', own(result.praise)),
    section('Examined', bullets(examined.map(code))),
    section('Assigned but not examined', bullets(assigned.filter((path) => !seen.has(path)).map(code))),
  );
}

function outcome({ status, firstRun }: Finding, { run }: ReviewResult): string {
  return firstRun === run ? status : `${status}, first reported in run ${inline(firstRun)}`;
}

function discourseFile(result: ReviewResult): string {
  const threads = result.findings
    .filter((finding) => isShown(finding) && finding.exchanges.length > 0)
    .map((finding) =>
      section(
        inline(`${finding.id}: ${finding.title}`),
        [code(pathLine(finding)), outcome(finding, result), `weight ${weightOf(finding)}`].join(' · '),
        labelled(`${inline(finding.reviewers.join(', '))} reported:`, finding.why),
        bullets(finding.exchanges.map(exchangeLine)),
      ),
    );
  const skipped = { checks: 'No agent reviewed.', quick: 'A quick review has no discourse.' };
  const none =
    result.depth === 'checks' || result.depth === 'quick' ? skipped[result.depth] : 'No finding was discussed.';
  return blocks('# Discourse', blocks(...threads) || none);
}

function contextFile({ lead, context }: ReviewResult): string {
  const body = blocks(
    section(
      "The lead's reading",
      prose(lead?.summary ?? ''),
      bullets((lead?.risks ?? []).map(inline), 'Risks'),
      bullets((lead?.focus ?? []).map(inline), 'Focus points'),
    ),
    section('Did not fit', bullets(context.omitted.map(code))),
    // Last, since it is Markdown as reviewers got it, and may leave a fence open.
    printable(context.background).trim(),
  );
  return blocks('# Context', body || 'Reviewers were given none beyond the change itself.');
}
