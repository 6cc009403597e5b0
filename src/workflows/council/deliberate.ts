import { modelFor } from '../../config/models.ts';
import type { Config } from '../../config/schema.ts';
import type { Flow } from '../../engine/flow.ts';
import { pin } from '../editing/pinned-code.ts';
import { borda, type Score, shownTo } from './borda.ts';
import { ballotJob, diagnosisJob, type Matter, type Proposal } from './councillors.ts';

export const LENSES = [
  'root-cause-analyst',
  'code-archaeologist',
  'pattern-matcher',
  'systems-thinker',
  'adversarial-tester',
];
const QUORUM = 3;

export type Ranked = Proposal & Omit<Score, 'candidate'>;

export interface Ruling {
  winner: Ranked;
  /** Best first, with the winner. */
  ranked: Ranked[];
  /** Who was missing, and whether the vote was tied. */
  notes: string[];
}

/** Five independent diagnoses, then a vote among their authors. */
export function deliberate(flow: Flow, config: Config, matter: Matter): Ruling | { failure: string } {
  const revision = flow.once('council.pin', () => pin(flow.repo));
  const chamber = { workspace: flow, matter, revision, model: modelFor(config, 'judge') };
  const diagnoses = flow.jobs(
    'diagnoses',
    LENSES.map((lens) => diagnosisJob(chamber, lens)),
  );
  const proposals = diagnoses.flatMap(({ report }) => report ?? []);
  const absent = diagnoses.flatMap(({ name, failure }) => (failure ? [`${name} failed (${failure}).`] : []));
  const attendance = `${proposals.length} of ${LENSES.length} diagnoses`;
  if (proposals.length < QUORUM) {
    return { failure: [`The council had ${attendance}, and needs ${QUORUM}.`, ...absent].join(' ') };
  }

  const votes = flow.jobs(
    'ballots',
    proposals.map(({ lens }, seat) => ballotJob(chamber, lens, shownTo(proposals, seat))),
  );
  const ballots = proposals.flatMap(({ lens }, seat) => {
    const ranking = votes[seat]?.report;
    return ranking ? [{ voter: lens, ranking }] : [];
  });
  const turnout = `${ballots.length} of ${proposals.length} ballots`;
  const lenses = proposals.map(({ lens }) => lens);
  const ranked = borda(lenses, ballots).flatMap(({ candidate, ...score }) =>
    proposals.filter(({ lens }) => lens === candidate).map((proposal) => ({ ...proposal, ...score })),
  );
  const [winner, second] = ranked;
  if (!winner || ballots.length * 2 <= proposals.length) {
    return { failure: `The council had ${turnout}, and needs more than half.` };
  }
  const tieBreak = winner.firsts === second?.firsts ? 'the order of the seats' : 'first places';
  const notes = [
    absent.length > 0 && [`The council went on with ${attendance}.`, ...absent].join(' '),
    ballots.length < proposals.length && `The count rests on ${turnout}.`,
    winner.points === second?.points && `The vote was tied, and decided by ${tieBreak}.`,
  ];
  return { winner, ranked, notes: notes.filter((note) => note !== false) };
}
