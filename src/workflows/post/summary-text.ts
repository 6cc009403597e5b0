import type { Finding } from '../../findings/finding.ts';
import { shortId } from '../../git/history.ts';
import { marked } from '../../github/markers.ts';
import type { Pull } from '../../github/pulls.ts';
import { BODY_LIMIT } from '../../github/reviews.ts';
import { safeCode, safeLine, safeProse } from '../../github/safe-text.ts';
import { blocks } from '../../report/markdown.ts';
import type { ReviewResult } from '../../report/review-result.ts';
import { countsLine, OPEN_GROUPS, roundLine, tally } from '../../report/tally.ts';
import { gapsLine, NO_AGENT_NOTICE, verdictName, verdictReason } from '../../report/verdict-words.ts';
import { count } from '../../text/count.ts';
import { explanationOf, factsOf, quoteOf, titleOf } from './comment-text.ts';
import type { Spot } from './pull-diff.ts';

/** Kept free for the headings and the last line. */
const RESERVE = 1000;

export interface SummaryFacts {
  result: ReviewResult;
  pull: Pull;
  holdsReviewed: boolean;
  spots: Map<string, Spot | null>;
}

interface Entry {
  section: string;
  brief: string;
  full: string;
}

/**
 * The one comment that stands for the whole review. Findings in `threaded` take a line, and the rest are told in full.
 * When room is short, the least important shrink to a line, and then give way to a count.
 */
export function summaryText(facts: SummaryFacts, threaded: ReadonlySet<string>): string {
  const opening = marked('summary', openingOf(facts));
  const entries = entriesOf(facts, threaded);
  let room = BODY_LIMIT - RESERVE - opening.length;
  const over = entries.findIndex(({ brief }) => {
    room -= brief.length + 2;
    return room < 0;
  });
  const kept = over < 0 ? entries : entries.slice(0, over);
  const parts = kept.flatMap(({ section, brief, full }, at) => {
    const fits = full.length - brief.length <= room;
    if (fits) room -= full.length - brief.length;
    return [section === kept[at - 1]?.section ? '' : `### ${section}`, fits ? full : brief];
  });
  const left = entries.length - kept.length;
  const shortened = kept.some(({ full }) => !parts.includes(full));
  const lack = left > 0 ? `${count(left, 'more item')} did not fit here.` : 'Some findings are shortened to fit.';
  return blocks(opening, ...parts, left > 0 || shortened ? `${lack} The full report has everything.` : '');
}

function openingOf({ result, pull, holdsReviewed }: SummaryFacts): string {
  const { target, round, depth, lead } = result;
  const groups = tally(result);
  const commit = target.head === target.commit ? shortId(target.head) : 'uncommitted work';
  const moved =
    target.head === pull.head.sha || target.head !== target.commit ? '' : ' The pull request has moved on since.';
  const limits = target.paths.length > 0 ? `, only in ${safeCode(target.paths.join(', '), 300)}` : '';
  return blocks(
    `## Muster review: ${verdictName(result)}`,
    `${verdictReason(result, groups)} ${countsLine(groups)}. ${roundLine(round, groups)}`.trim(),
    `Reviewed ${commit}${limits}.${holdsReviewed ? moved : ' That is not the code that this pull request now holds.'}`,
    depth === 'checks' ? NO_AGENT_NOTICE : '',
    safeLine(gapsLine(result), 600),
    safeProse(lead?.summary ?? '', 1500),
  );
}

function entriesOf(facts: SummaryFacts, threaded: ReadonlySet<string>): Entry[] {
  const groups = tally(facts.result);
  const item = (section: string, text: string): Entry => ({ section, brief: `- ${text}`, full: `- ${text}` });
  const open = OPEN_GROUPS.flatMap(({ key, title: section }) =>
    groups[key].map((finding): Entry => {
      const spot = facts.spots.get(finding.id) ?? null;
      const line = `**${titleOf(finding)}** · ${whereIs(finding, spot, facts.pull)} · ${factsOf(finding)}`;
      if (threaded.has(finding.id))
        return { section, brief: `${line} · see its thread`, full: `${line} · see its thread` };
      // Code that was never pushed is not Muster's to publish.
      return { section, brief: line, full: blocks(line, spot ? quoteOf(finding) : '', explanationOf(finding)) };
    }),
  );
  const requirements = facts.result.requirements
    .filter(({ status }) => status !== 'met')
    .map(({ status, text, evidence }) =>
      item('Requirements', `**${status}:** ${safeLine(`${text} (${evidence})`, 600)}`),
    );
  const questions = facts.result.questions.map(({ text }) => item('Questions', safeLine(text, 600)));
  const fixed = groups.fixed.map((finding) => item('Fixed', `${titleOf(finding)} · ${finding.id}`));
  return [...open, ...requirements, ...questions, ...fixed];
}

/** A line is named only where it is known to be right for the pull request. */
function whereIs({ path, side }: Finding, spot: Spot | null, pull: Pull): string {
  if (!spot) return `${safeCode(path, 300)} (the quoted code is not in this pull request)`;
  const name = safeCode(`${path}:${spot.line}`, 300);
  if (side === 'old') return `${name} (deleted code)`;
  const escaped = path.split('/').map(encodeURIComponent).join('/').replaceAll('(', '%28').replaceAll(')', '%29');
  return `[${name}](${pull.url.replace(/\/pull\/\d+$/, '')}/blob/${pull.head.sha}/${escaped}#L${spot.line})`;
}
