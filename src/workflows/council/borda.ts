export interface Ballot {
  voter: string;
  /** Candidates, best first. */
  ranking: readonly string[];
}

export interface Score {
  candidate: string;
  /** The mean over the ballots that could name it. */
  points: number;
  firsts: number;
}

/**
 * A Borda count in which nobody scores their own: last place earns one point, and each place above it one more. Points
 * are averaged, or a candidate who cast no ballot would gain by being on one more than the others. Ties go to more
 * first places, then to the earlier of `candidates`.
 */
export function borda(candidates: readonly string[], ballots: readonly Ballot[]): Score[] {
  const rankings = ballots.map(({ voter, ranking }) => ranking.filter((candidate) => candidate !== voter));
  return candidates
    .map((candidate) => {
      const naming = rankings.filter((ranking) => ranking.includes(candidate));
      const sum = naming.reduce((total, ranking) => total + ranking.length - ranking.indexOf(candidate), 0);
      const firsts = naming.filter(([first]) => first === candidate).length;
      return { candidate, points: sum / Math.max(1, naming.length), firsts };
    })
    .sort((a, b) => b.points - a.points || b.firsts - a.firsts);
}

/** The others, starting after the voter. Over all voters, each candidate is shown once in each position. */
export function shownTo<T>(candidates: readonly T[], voter: number): T[] {
  return [...candidates.slice(voter + 1), ...candidates.slice(0, voter)];
}
