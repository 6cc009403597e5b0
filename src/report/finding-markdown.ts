import { posix } from 'node:path';
import type { Claim, Exchange, Finding, Place } from '../findings/finding.ts';
import { isDisputed } from '../findings/weight.ts';
import { clip } from '../text/clip.ts';
import { oneLine } from '../text/printable.ts';
import { foundBy, pathLine, reporterName, tagsOf } from './finding-words.ts';
import { blocks, bullets, code, codeBlock, inline, labelled } from './markdown.ts';
import type { ReviewResult } from './review-result.ts';
import type { ReportedFinding } from './tally.ts';

const BRIEF_CHARACTERS = 220;

const MOVES: Record<Exchange['move'], string> = {
  AGREE: 'agreed',
  CHALLENGE: 'challenged',
  CONNECT: 'connected it',
  SURFACE: 'raised',
  UPHOLD: 'tried to refute it and could not',
  DEFEND: 'defended',
  WITHDRAW: 'withdrew',
};

/** A finding in full, as the summary shows it. */
export function findingBlock(finding: ReportedFinding, result: ReviewResult): string {
  const others = finding.claims.filter(({ title, why }) => title !== finding.title || why !== finding.why);
  return blocks(
    findingHeading(finding),
    [code(pathLine(finding)), ...tagsOf(finding, result)].join(' · '),
    finding.status === 'unverified'
      ? labelled('Unverified:', finding.reason ?? 'Its quote was not found in the code.')
      : '',
    finding.status === 'deferred' ? labelled('Deferred:', finding.reason ?? '') : '',
    claimBody(finding),
    `Found by ${inline(foundBy(finding, result))}.${backing(finding)}`,
    bullets(others.map(inBrief)),
  );
}

export function findingHeading({ id, title }: Pick<Finding, 'id' | 'title'>): string {
  return `### ${inline(`${id}: ${title}`)}`;
}

/** The code, what goes wrong and the fix. */
export function claimBody(claim: Omit<Claim, 'reviewer' | 'anchored'>): string {
  const { cause, suggestion } = claim;
  const lines = claim.endLine > claim.line ? `lines ${claim.line} to ${claim.endLine}` : `line ${claim.line}`;
  return blocks(
    quoteBlock(claim),
    labelled('Why:', claim.why),
    cause ? blocks(`Caused by the change at ${code(pathLine(cause))}:`, quoteBlock(cause)) : '',
    labelled('Fix:', claim.fix),
    suggestion === '' ? `Delete ${lines}.` : '',
    suggestion ? blocks(`Replace ${lines} with:`, quoteBlock({ path: claim.path, quote: suggestion })) : '',
  );
}

/** A finding on one line. */
export function findingLine(finding: Finding): string {
  return `${inline(finding.id)} ${code(pathLine(finding))} ${inline(finding.title)}`;
}

export function exchangeLine({ reviewer, move, text, evidence, related }: Exchange): string {
  const link = related === undefined ? '' : ` to ${inline(related)}`;
  const quote = evidence?.quote.trim() ? `: ${code(clip(oneLine(evidence.quote), BRIEF_CHARACTERS))}` : '';
  const proof = evidence ? ` (${code(pathLine(evidence))}${quote})` : '';
  return `${inline(reviewer)} ${MOVES[move]}${link}${text.trim() && `: ${inline(text)}`}${proof}`;
}

function quoteBlock({ path, quote }: Pick<Place, 'path' | 'quote'>): string {
  return quote.trim() === '' ? '' : codeBlock(quote, posix.extname(path).slice(1));
}

function inBrief({ reviewer, title, why }: Claim): string {
  const words = oneLine(`${title.trim().replace(/\.$/, '')}. ${why}`);
  return `${inline(reporterName(reviewer))}: ${inline(clip(words, BRIEF_CHARACTERS))}`;
}

function backing(finding: Finding): string {
  const who = (move: Exchange['move']): string =>
    inline(
      [...new Set(finding.exchanges.filter((item) => item.move === move).map((item) => item.reviewer))].join(', '),
    );
  return [
    who('AGREE') && ` Agreed by ${who('AGREE')}.`,
    who('UPHOLD') && ` Withstood an attempt to refute it by ${who('UPHOLD')}.`,
    isDisputed(finding) ? ` Challenged by ${who('CHALLENGE')}: both sides are under "Open disagreement".` : '',
  ].join('');
}
