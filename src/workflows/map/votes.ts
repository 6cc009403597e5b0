import { groupBy } from '../../group-by.ts';
import type { AnalystReport } from './reports.ts';
import type { Topology } from './topology.ts';

export interface Vote {
  path: string;
  /** The sections with the most votes. Several are a tie. */
  leaders: string[];
  /** Every section that got a vote. */
  chosen: string[];
}

/** Each analyst has one vote for each file. One that names no real section leaves the file where it is. */
export function countVotes({ sections, files }: Topology, analysts: readonly AnalystReport[]): Vote[] {
  const names = new Set<string | undefined>(sections.map(({ name }) => name));
  const ballots = analysts.map(
    (report) =>
      new Map(report.files.filter(({ section }) => names.has(section)).map((each) => [each.path, each.section])),
  );
  return files.map(({ path, section }) => {
    const tally = [...groupBy(ballots, (ballot) => ballot.get(path) ?? section)];
    const most = Math.max(...tally.map(([, votes]) => votes.length));
    const leaders = tally.filter(([, votes]) => votes.length === most).map(([name]) => name);
    return { path, leaders, chosen: tally.map(([name]) => name) };
  });
}
