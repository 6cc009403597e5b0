import * as z from 'zod';
import { modelFor } from '../../config/models.ts';
import { composeBrief, quoted } from '../../context/brief.ts';
import { oneOf, optional, ReportReader, sentence } from '../../engine/report-reader.ts';
import type { Checked, JobSpec } from '../../engine/workflow.ts';
import { COVERAGES } from './assemble.ts';
import type { Mapping } from './mapping.ts';
import type { MapperReport } from './reports.ts';
import type { Topology } from './topology.ts';

type Items = readonly { id: string; text: string }[];

const RATING = z.object({
  id: sentence,
  coverage: oneOf(COVERAGES),
  paths: optional(z.array(sentence)),
  note: sentence,
});

export function mapperJobs(mapping: Mapping, topology: Topology, items: Items): JobSpec<MapperReport>[] {
  return Array.from({ length: mapping.team.mappers }, (_, at) => ({
    name: `mapper-${at + 1}`,
    role: 'analyst',
    model: modelFor(mapping.team.config, 'judge'),
    files: mapping.paths,
    brief: (job) => brief(mapping, topology, items, job),
    check: (raw) => check(mapping, items, raw),
  }));
}

function brief(mapping: Mapping, topology: Topology, items: Items, job: string): string {
  const listed = items.map(({ id, text }) => `${id}: ${text}`).join('\n');
  return composeBrief({
    job,
    role: 'analyst',
    sections: [
      ['Your task', quoted('Trace each of these requirements to the code that meets it, and rate it.', listed)],
      ...mapping.context(),
      mapping.sections(topology),
      mapping.diff(),
    ],
    example: {
      ratings: [
        {
          id: 'R1',
          coverage: 'partial',
          paths: ['src/refund.ts'],
          note: 'Caps one refund, but not the sum of several.',
        },
      ],
    },
    fields: [
      '`ratings`: one for each requirement. `coverage` is full, partial or none. `paths` are the changed files that meet it. `note` is one sentence on how, or on what is missing.',
    ],
  });
}

function check(mapping: Mapping, items: Items, raw: Record<string, unknown>): Checked<MapperReport> {
  const reader = new ReportReader(raw);
  const open = new Set(items.map(({ id }) => id));
  const ratings = reader.list('ratings', RATING, ({ id: stated, coverage, paths = [], note }, where) => {
    const id = stated.toUpperCase();
    if (!open.delete(id)) return reader.fault(`${where}: "${stated}" is no requirement, or is rated twice.`);
    const known = paths.flatMap(
      (path) => mapping.knownPath(path) ?? reader.fault(`${where}: there is no file "${path}".`) ?? [],
    );
    return { id, coverage, paths: known, note };
  });
  if (open.size > 0) reader.fault(`ratings: also rate ${[...open].join(', ')}.`);
  return { faults: reader.faults, report: ratings.length > 0 ? { ratings } : undefined };
}
