import { quoted, type Section } from '../../context/brief.ts';
import { renderFinding } from '../../context/brief-code.ts';
import { type Finding, isDecided, isShown, isUnsettled } from '../../findings/finding.ts';
import { isCheck } from '../../findings/merge.ts';
import { clip } from '../../text/clip.ts';
import { oneLine } from '../../text/printable.ts';
import type { Review } from './review.ts';
import type { Reviewer } from './seats.ts';

const MOST_DECIDED = 50;
const MOST_REASON_CHARACTERS = 200;

/** Open findings in the seat's files. The first seat takes those in nobody's, since a fix can lie in another file. */
export function priorFor({ plan }: Review, seat: Reviewer, team: Reviewer[]): Finding[] {
  const holds = ({ files }: Reviewer, { path, cause }: Finding): boolean =>
    files.includes(path) || files.includes(cause?.path ?? path);
  return plan.earlier
    .filter(
      ({ finding, code }) =>
        isUnsettled(finding) &&
        isShown(finding) &&
        !finding.reviewers.every(isCheck) &&
        (code === 'same' || code === 'edited'),
    )
    .filter(({ finding, touched }) => {
      if (holds(seat, finding)) return true;
      return (
        seat === team[0] && (touched || finding.class === 'blocking') && !team.some((other) => holds(other, finding))
      );
    })
    .map(({ finding }) => finding);
}

/** What a reviewer is told of findings that exist already. */
export function knownSections({ plan }: Review, seat: Reviewer, prior: Finding[]): Section[] {
  const mine = new Set(seat.files);
  const caught = plan.checks
    .filter(({ path }) => mine.has(path))
    .map(({ path, line, title }) => `${path}:${line} ${title}`);
  const decided = plan.earlier
    .filter(({ finding, code }) => isDecided(finding) && code === 'same' && mine.has(finding.path))
    .slice(-MOST_DECIDED)
    .map(({ finding: { path, line, title, status, reason = '' } }) =>
      oneLine(`${path}:${line} ${title} (${status}: ${clip(reason, MOST_REASON_CHARACTERS)})`),
    );
  const decidedIntro =
    'These were raised and settled, and their code has not changed since. Spend no time on them: a repeat is dropped.';
  const priorIntro =
    'Earlier rounds reported these. Check each against the code as it is now, and answer in `prior`, not in `findings`.';
  return [
    ['Open findings', prior.length > 0 ? [priorIntro, ...prior.map(renderFinding)].join('\n\n') : ''],
    ['Settled findings', quoted(decidedIntro, decided.join('\n'))],
    ['Already reported', quoted('Automatic checks found these, so leave them out.', caught.slice(0, 50).join('\n'))],
  ];
}
