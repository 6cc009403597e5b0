import { isApproved } from '../findings/verdict.ts';
import { clip } from '../text/clip.ts';
import { listSome } from '../text/count.ts';
import { oneLine, printable } from '../text/printable.ts';
import { wrap } from '../text/wrap.ts';
import { foundBy, pathLine, tagsOf } from './finding-words.ts';
import { nextStep } from './next-step.ts';
import type { ReviewResult } from './review-result.ts';
import { countsLine, OPEN_GROUPS, type ReportedFinding, roundLine, tally } from './tally.ts';
import { gapsLine, NO_AGENT_NOTICE, verdictName, verdictReason } from './verdict-words.ts';

const COLUMNS = 80;
const QUOTE_LINES = 3;
const STYLES = { bold: '1', dim: '2', red: '1;31', green: '1;32', yellow: '1;33', cyan: '36' } as const;

type Paint = (style: keyof typeof STYLES, lines: readonly string[]) => string[];

/** The review for a terminal. The verdict comes last, where the eye rests when the output stops. */
export function renderReviewText(result: ReviewResult, { color }: { color: boolean }): string {
  const paint: Paint = (style, lines) => lines.map((line) => (color ? `\x1b[${STYLES[style]}m${line}\x1b[0m` : line));
  const list = (title: string, items: readonly string[]): string[] =>
    items.length === 0 ? [] : [...paint('bold', [title]), ...items.flatMap((item) => fill(item, '  - ', '    '))];
  const groups = tally(result);
  const leftOut = result.files.filter((file) => file.leftOut).map(({ path }) => path);
  const { omitted } = result.context;
  const unmet = result.requirements.filter(({ status }) => status !== 'met');
  const tone = isApproved(result.verdict) ? 'green' : groups.mustFix.length > 0 ? 'red' : 'yellow';
  const paragraphs = [
    paint('bold', fill(`Review of ${result.target.label}`)),
    ...OPEN_GROUPS.flatMap(({ key, title }) =>
      groups[key].map((finding, at) => [
        ...paint(key === 'mustFix' ? 'red' : 'bold', at === 0 ? [`${title} (${groups[key].length})`] : []),
        ...findingLines(finding, result, paint),
      ]),
    ),
    list(
      'Fixed',
      groups.fixed.map(({ id, title }) => `${id} ${title}`),
    ),
    list(
      'Requirements not met',
      unmet.map(({ status, text }) => `${status}: ${text}`),
    ),
    list('Questions', [...new Set(result.questions.map(({ text }) => text))]),
    list('Not covered', [
      ...result.failed.map(({ job, reason }) => `${job} failed: ${reason}`),
      ...(leftOut.length > 0 ? [`Left out: ${listSome(leftOut)}`] : []),
      ...(omitted.length > 0 ? [`Context that did not fit: ${listSome(omitted)}`] : []),
    ]),
    list('Warnings', result.warnings),
    [
      ...paint(tone, fill(`${verdictName(result)}. ${verdictReason(result, groups)}`)),
      ...fill(result.depth === 'checks' ? NO_AGENT_NOTICE : ''),
      ...fill(`${countsLine(groups)}.`),
      ...fill(roundLine(result.round, groups)),
      ...fill(gapsLine(result)),
      ...fill(`Next: ${nextStep(result, groups)}`),
    ],
  ];
  return paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

function findingLines(finding: ReportedFinding, result: ReviewResult, paint: Paint): string[] {
  const indent = '    ';
  const facts = [finding.id, ...tagsOf(finding, result), `found by ${foundBy(finding, result)}`];
  return [
    // Never wrapped, however long, so that it can be clicked and copied.
    ...paint('cyan', [`  ${printable(pathLine(finding)).replaceAll('\n', '\\n')}`]),
    ...paint('bold', fill(finding.title, indent)),
    ...paint('dim', fill(facts.join(' · '), indent)),
    ...quoteLines(finding.quote, `${indent}| `),
    ...fill(finding.why, indent),
    ...fill(finding.fix.trim() && `Fix: ${finding.fix}`, indent),
  ];
}

function quoteLines(quote: string, prefix: string): string[] {
  const lines = printable(quote)
    .replaceAll('\t', '  ')
    .split('\n')
    .filter((line) => line.trim() !== '');
  const shown = lines.slice(0, QUOTE_LINES);
  const margin = Math.min(...shown.map((line) => line.search(/\S/)));
  const clipped = shown.map((line) => prefix + clip(line.slice(margin).trimEnd(), COLUMNS - prefix.length));
  return lines.length > shown.length ? [...clipped, `${prefix}…`] : clipped;
}

function fill(text: string, first = '', rest = first): string[] {
  return wrap(oneLine(text), COLUMNS - first.length).map((line, at) => (at === 0 ? first : rest) + line);
}
