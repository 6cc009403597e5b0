import { quoted, type Section } from '../../context/brief.ts';
import { renderFinding } from '../../context/brief-code.ts';
import { type Finding, isDecided, isShown, isUnsettled } from '../../findings/finding.ts';
import { isBuiltInCheck } from '../../findings/merge.ts';
import { rank } from '../../findings/weight.ts';
import { clip } from '../../text/clip.ts';
import { oneLine } from '../../text/printable.ts';
import type { Review } from './review.ts';
import type { Reviewer } from './seats.ts';

/** The rest stay open, and come up as these are settled. */
const MOST_OPEN = 60;
const MOST_DECIDED = 50;
const MOST_REASON_CHARACTERS = 200;

/** Whether all that reported it are checks that have looked again, so that no reviewer need say if it is fixed. */
export function isRechecked(plan: Review['plan'], { reviewers }: Finding): boolean {
  return reviewers.every((name) => isBuiltInCheck(name) || plan.tools.includes(name));
}

/** Open findings in the seat's files. The first seat takes those in nobody's, since a fix can lie in another file. */
export function priorFor({ plan }: Review, seat: Reviewer, team: Reviewer[]): Finding[] {
  const holds = ({ files }: Reviewer, { path, cause }: Finding): boolean =>
    files.includes(path) || files.includes(cause?.path ?? path);
  const open = plan.earlier
    .filter(
      ({ finding, code, touched }) =>
        // A deferral that stands is asked about only when something may have fixed it.
        (isUnsettled(finding) || (finding.status === 'deferred' && (touched || code === 'edited'))) &&
        isShown(finding) &&
        !isRechecked(plan, finding) &&
        (code === 'same' || code === 'edited'),
    )
    .filter(({ finding, touched }) => {
      if (holds(seat, finding)) return true;
      return (
        seat === team[0] && (touched || finding.class === 'blocking') && !team.some((other) => holds(other, finding))
      );
    })
    .map(({ finding }) => finding);
  return rank(open).slice(0, MOST_OPEN);
}

/** What a reviewer is told of findings that exist already. */
export function knownSections({ plan }: Review, seat: Reviewer, prior: Finding[]): Section[] {
  const mine = new Set(seat.files);
  const caught = plan.checks
    .filter(({ path }) => mine.has(path))
    .map(({ path, line, title }) => `${path}:${line} ${title}`);
  const decided = plan.earlier
    .filter(({ finding, code }) => isDecided(finding) && code === 'same' && mine.has(finding.path))
    .filter(({ finding }) => !prior.some(({ id }) => id === finding.id))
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
