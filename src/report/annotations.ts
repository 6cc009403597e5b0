import { oneLine, printable } from '../text/printable.ts';
import type { ReviewResult } from './review-result.ts';
import { countsLine, type ReportedFinding, type Tally, tally } from './tally.ts';
import { gapsLine, verdictName, verdictReason } from './verdict-words.ts';

/** Only what stops approval is an error. */
export function levelOf(finding: ReportedFinding, groups: Tally): 'error' | 'warning' | 'note' {
  if (groups.mustFix.includes(finding)) return 'error';
  return groups.shouldFix.includes(finding) ? 'warning' : 'note';
}

/** A finding's words for a place that shows plain text. */
export function findingText({ side, line, why, fix, status }: ReportedFinding): string {
  return [
    side === 'old' ? `In deleted code, which stood at line ${line}.` : '',
    status === 'unverified' ? 'Unverified: its place in the code was not confirmed.' : '',
    why,
    fix && `Fix: ${fix}`,
  ]
    .filter((part) => part !== '')
    .join('\n\n');
}

/** GitHub Actions' workflow commands: one line for each open finding, then the verdict. */
export function renderAnnotations(result: ReviewResult): string {
  const groups = tally(result);
  const findings = groups.open.map((finding) => {
    const { id, path, side, line, endLine, title } = finding;
    const level = levelOf(finding, groups);
    // The old side's numbers would mark unrelated lines.
    const place = { file: path, ...(side === 'new' && { line, endLine }) };
    const properties = { ...place, title: oneLine(`${id}: ${title}`) };
    return annotation(level === 'note' ? 'notice' : level, properties, findingText(finding));
  });
  const title = `Muster: ${oneLine(result.target.label)}`;
  const gaps = [gapsLine(result), ...result.warnings].filter((text) => text !== '');
  const verdict = `${verdictName(result)}. ${verdictReason(result, groups)} ${countsLine(groups)}.`;
  return [
    ...findings,
    ...gaps.map((text) => annotation('warning', { title }, text)),
    annotation('notice', { title }, verdict),
  ].join('\n');
}

/** Always one line, so that no text can start a command of its own. */
export function annotation(level: string, properties: Record<string, string | number>, message: string): string {
  const pairs = Object.entries(properties).map(
    ([name, value]) => `${name}=${printable(String(value)).replace(/[%\n:,]/g, encodeURIComponent)}`,
  );
  return `::${level} ${pairs.join(',')}::${printable(message).replace(/[%\n]/g, encodeURIComponent)}`;
}
