import { blocks, bullets, inline, labelled } from '../../report/markdown.ts';
import { count } from '../../text/count.ts';
import type { Ranked, Ruling } from './deliberate.ts';
import { evidenceMarkdown } from './evidence.ts';

export function standingOf({ lens, points, firsts }: Ranked, index: number): string {
  return `${index + 1}. The ${lens.replace(/-(?=\w+$)/, ' ')} (${points.toFixed(2)} points, ${count(firsts, 'first place')})`;
}

/** Every proposal in the order of the vote, under third-level headings. */
export function rulingMarkdown({ ranked, notes }: Ruling): string {
  return blocks(
    bullets(notes.map(inline)),
    ...ranked.flatMap((proposal, index) => [
      `### ${standingOf(proposal, index)}`,
      labelled('Cause', proposal.cause),
      labelled('Change', proposal.change),
      evidenceMarkdown(proposal.evidence),
    ]),
  );
}
