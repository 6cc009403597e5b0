import type { JobSpec } from '../../engine/workflow.ts';
import type { MapResult } from '../../report/map-result.ts';
import { analystJobs } from './analysts.ts';
import { architectJob } from './architect.ts';
import { requirementItems } from './assemble.ts';
import { mapperJobs } from './mappers.ts';
import type { Mapping } from './mapping.ts';
import { refine } from './refine.ts';
import type { Reports } from './reports.ts';
import { tieBreakJob } from './tie-break.ts';
import { countVotes } from './votes.ts';

/** Hears each kind of agent in turn. One that fails is noted, and the map goes on without it. */
export function consult(mapping: Mapping): { reports: Reports; failed: MapResult['failed'] } {
  const failed: MapResult['failed'] = [];
  const ask = <Report>(phase: string, specs: JobSpec<Report>[]): Report[] =>
    mapping.flow.jobs(phase, specs).flatMap(({ name, report, failure }) => {
      if (failure !== undefined) failed.push({ job: name, reason: failure });
      return report === undefined ? [] : [report];
    });
  const [architect] = ask('topology', [architectJob(mapping)]);
  const topology = refine(mapping.computed, architect);
  const analysts = ask('flow', analystJobs(mapping, topology));
  const tied = countVotes(topology, analysts).filter(({ leaders }) => leaders.length > 1);
  const [ties] = tied.length > 0 ? ask('ties', [tieBreakJob(mapping, topology, tied)]) : [];
  const items = requirementItems(mapping.team.requirements, architect);
  const mappers = items.length > 0 ? ask('requirements', mapperJobs(mapping, topology, items)) : [];
  return { reports: { architect, analysts, ties, mappers }, failed };
}
