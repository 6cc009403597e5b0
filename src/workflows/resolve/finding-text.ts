import { quoted } from '../../context/brief.ts';
import { renderFinding } from '../../context/brief-code.ts';
import type { Finding } from '../../findings/finding.ts';
import { clip } from '../../text/clip.ts';

const MOST_CHARACTERS = 4000;

/** A finding for an agent that has only a few, and so can be told all of each. */
export function findingText(finding: Finding): string {
  const { why, cause } = finding;
  const short = renderFinding(finding);
  return [
    short,
    short.includes(why) ? '' : quoted('The whole explanation:', clip(why, MOST_CHARACTERS)),
    quoted('The code that causes it:', cause && `${cause.path}:${cause.line}\n\n${clip(cause.quote, MOST_CHARACTERS)}`),
  ]
    .filter(Boolean)
    .join('\n\n');
}
