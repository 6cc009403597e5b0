import { join } from 'node:path';
import { describeGates } from '../../gates/compare-gates.ts';
import { shortId } from '../../git/history.ts';
import { blocks, bullets, code, codeBlock, inline, prose, section, table } from '../../report/markdown.ts';
import { writeReportFiles } from '../../report/report-folder.ts';
import { clip } from '../../text/clip.ts';
import { count, listSome } from '../../text/count.ts';
import { oneLine, printable } from '../../text/printable.ts';
import { maskSecrets } from '../../text/secrets.ts';
import { firstLine } from '../editing/land-change.ts';
import type { Implementing, Stage } from './implementing.ts';
import type { Accepted } from './prove-work.ts';

const REPORT_FILE = 'implementation.md';
const STAGES: Record<Stage, string> = {
  coding: 'the coding was not finished',
  gates: 'the work does not pass its checks',
  alignment: 'the gates hold, but the alignment check did not pass',
  commit: 'the gates and the alignment check passed, but the commit was refused',
};

/** Writes the report, and gives its path and the summary. */
export function publishWork(
  implementing: Implementing,
  accepted: Accepted | undefined,
  files: readonly string[],
): { summary: string; report: string } {
  const { plan, baseline, folder, books } = implementing;
  const { alignment, turns, stopped } = books;
  const lines = summaryLines(implementing, accepted, files).map((line) => clip(oneLine(maskSecrets(line)), 600));
  const criteria = (alignment?.criteria ?? []).map(({ text, rating, why, place }) => [
    inline(text),
    rating,
    `${place ? `${code(place)} ` : ''}${inline(why)}`,
  ]);
  const coders = turns.map(({ job, model, report, files: changed }) => [
    code(job),
    model,
    changed.map(code).join(', ') || 'nothing',
    inline([report?.summary ?? 'No report.', report?.handoff].filter(Boolean).join(' ')),
  ]);
  const text = blocks(
    `# ${inline(plan.title)}`,
    bullets(lines.map(inline)),
    section('Goal', prose(plan.goal)),
    section('What did not pass', stopped ? codeBlock(stopped.errors.join('\n\n'), 'text') : ''),
    section('Acceptance criteria', table(['Criterion', 'Rating', 'Evidence'], criteria)),
    section('Gates', books.gates ? codeBlock(describeGates(books.gates, baseline.report), 'text') : ''),
    section('Files', bullets(files.map(code))),
    section('Coders', table(['Job', 'Model', 'Changed', 'It says'], coders)),
    section('Failed attempts', ...books.failures.map((failure) => codeBlock(failure, 'text'))),
    section('Guidance', prose(books.guidance ?? '')),
  );
  writeReportFiles(folder, { [REPORT_FILE]: `${maskSecrets(text)}\n` });
  return { summary: printable(lines.join('\n')), report: join(folder, REPORT_FILE) };
}

function summaryLines(
  { plan, baseline, books }: Implementing,
  accepted: Accepted | undefined,
  files: readonly string[],
): string[] {
  const { alignment, stopped, turns, failures } = books;
  const changed = `${count(files.length, 'file')} (${listSome(files)})`;
  const left = files.length > 0 ? `${changed} left uncommitted on ${baseline.branch}.` : 'No file was changed.';
  const head = stopped
    ? [`Not implemented: "${plan.title}": ${STAGES[stopped.stage]}.`, firstLine(stopped), left]
    : [
        `Implemented "${plan.title}" on ${baseline.branch}: ${changed}.`,
        accepted?.commit
          ? `Committed as ${shortId(accepted.commit)}.`
          : `It is left uncommitted: ${accepted?.uncommitted?.replace(/\.$/, '')}.`,
      ];
  const criteria = alignment?.criteria ?? [];
  const open = criteria.filter(({ rating }) => rating !== 'met');
  const models = [...new Set(turns.map(({ model }) => model))].join(', then ');
  return [
    ...head,
    ...(books.gates ? describeGates(books.gates, baseline.report).split('\n') : []).filter(
      (line) => !stopped?.errors[0]?.startsWith(line),
    ),
    books.proven.length > 0 && `${listSome(books.proven)} fails without the change and passes with it.`,
    alignment
      ? `${criteria.length - open.length} of ${count(criteria.length, 'criterion', 'criteria')} met.`
      : 'The acceptance criteria were not checked.',
    ...open.map(({ rating, text, why }) => `${rating === 'unmet' ? 'Unmet' : 'Unclear'}: ${text} (${why})`),
    ...(alignment?.creep ?? []).map(({ place, what }) => `Beyond the request: ${place} ${what}`),
    ...books.concerns.map((concern) => `Concern: ${concern}`),
    failures.length > 0 && `${count(failures.length, 'attempt')} failed. Coders ran on ${models}.`,
    books.strays.length > 0 && `Changed outside the scope, and left as they are: ${listSome(books.strays)}.`,
    ...books.notes,
  ].filter((line) => typeof line === 'string');
}
