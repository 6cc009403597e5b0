import { clip } from '../text/clip.ts';
import { oneLine } from '../text/printable.ts';
import { pathLine } from './finding-words.ts';
import { nextStep } from './next-step.ts';
import type { ReviewResult } from './review-result.ts';
import { countsLine, roundLine, tally } from './tally.ts';
import { gapsLine, NO_AGENT_NOTICE, verdictName, verdictReason } from './verdict-words.ts';

const MOST_CHARACTERS = 900;
const MOST_GAP_CHARACTERS = 240;
const MOST_TITLE_CHARACTERS = 80;
const TOP_FINDINGS = 5;

/** The review in a few lines of plain text, for the `done` step. Findings give way first when room is short. */
export function reviewHeadline(result: ReviewResult): string {
  const groups = tally(result);
  const checksOnly = result.depth === 'checks';
  const compose = (findings: readonly string[]): string => {
    const rest = groups.open.length - findings.length;
    return [
      `${verdictName(result)}. ${verdictReason(result, groups)}`,
      checksOnly ? NO_AGENT_NOTICE : '',
      `${countsLine(groups)}. ${roundLine(result.round, groups)}`.trim(),
      ...findings,
      rest > 0 ? `…and ${rest} more in the report.` : '',
      clip(oneLine(gapsLine(result)), MOST_GAP_CHARACTERS),
      `Next: ${nextStep(result, groups).replaceAll('`', '')}`,
    ]
      .filter((line) => line !== '')
      .join('\n');
  };
  const fitting = (lines: readonly string[]): string[] => {
    const over = lines.findIndex((_, at) => compose(lines.slice(0, at + 1)).length > MOST_CHARACTERS);
    return over < 0 ? [...lines] : lines.slice(0, over);
  };
  const top = checksOnly ? groups.open : groups.open.slice(0, TOP_FINDINGS);
  const places = top.map((finding) => `- ${oneLine(pathLine(finding))}`);
  const titled = fitting(top.map(({ title }, at) => `${places[at]} ${clip(oneLine(title), MOST_TITLE_CHARACTERS)}`));
  // A check's finding is obvious at its place, so more places are worth more than their titles.
  return compose(checksOnly && titled.length < top.length ? fitting(places) : titled);
}
