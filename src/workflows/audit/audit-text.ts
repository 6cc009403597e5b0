import { blocks, bullets, code, inline, section } from '../../report/markdown.ts';
import { clip } from '../../text/clip.ts';
import { count } from '../../text/count.ts';
import { oneLine } from '../../text/printable.ts';
import { maskSecrets } from '../../text/secrets.ts';
import type { Problem } from './problem.ts';

const MOST_IN_SUMMARY = 15;

/** `notes` say what was not checked. */
export function auditText(paths: string[], problems: Problem[], notes: string[]): { summary: string; report: string } {
  const sorted = problems.toSorted((a, b) => a.path.localeCompare(b.path) || a.line - b.line);
  const broken = sorted.filter((problem) => problem.broken);
  const advice = sorted.filter((problem) => !problem.broken);
  const headline = `Audited ${count(paths.length, 'instruction file')}: ${broken.length || 'nothing'} broken, ${count(advice.length, 'warning')}.`;
  const lines = [...broken, ...advice]
    .slice(0, MOST_IN_SUMMARY)
    .map(({ path, line, kind, broken, message, against }) => {
      const other = against ? `, against ${against.path}:${against.line}` : '';
      return clip(
        oneLine(maskSecrets(`${path}:${line} ${broken ? 'broken' : 'warning'} (${kind}${other}): ${message}`)),
        240,
      );
    });
  const more = problems.length > lines.length ? [`The report has ${problems.length - lines.length} more.`] : [];
  const report = blocks(
    '# Audit of the instruction files',
    inline([headline, ...notes].join(' ')),
    section('Broken', broken.map(entry).join('\n')),
    section('Warnings', advice.map(entry).join('\n')),
    section('Files', bullets(paths.map(code))),
  );
  return { summary: [headline, ...lines, ...more, ...notes].join('\n'), report: `${maskSecrets(report)}\n` };
}

function entry({ path, line, kind, message, quote, against, fix }: Problem): string {
  const details = [
    quote && `It says: ${code(quote)}`,
    against && `But ${code(`${against.path}:${against.line}`)} says: ${code(against.quote)}`,
    fix && `Fix: ${inline(fix)}`,
  ];
  return [`- ${code(`${path}:${line}`)} (${kind}) ${inline(message)}`, ...details.filter(Boolean)].join('\n  - ');
}
