import * as z from 'zod';
import { modelFor } from '../../config/models.ts';
import { composeBrief } from '../../context/brief.ts';
import { optional, ReportReader, sentence } from '../../engine/report-reader.ts';
import type { Checked, JobSpec } from '../../engine/workflow.ts';
import { type Mapping, sectionMeant } from './mapping.ts';
import type { AnalystReport } from './reports.ts';
import type { Topology } from './topology.ts';

const MOST_NOTES = 100;
const FILE = z.object({ path: sentence, section: optional(sentence), note: optional(sentence) });
const EDGE = z.object({ from: sentence, to: sentence, label: sentence });

export function analystJobs(mapping: Mapping, topology: Topology): JobSpec<AnalystReport>[] {
  return Array.from({ length: mapping.team.analysts }, (_, at) => ({
    name: `analyst-${at + 1}`,
    role: 'analyst',
    model: modelFor(mapping.team.config, 'judge'),
    files: mapping.paths,
    brief: (job) => brief(mapping, topology, job),
    check: (raw) => check(mapping, topology, raw),
  }));
}

function brief(mapping: Mapping, topology: Topology, job: string): string {
  const listed =
    mapping.paths.length > MOST_NOTES ? `the ${MOST_NOTES} changed files that matter most` : 'every changed file';
  return composeBrief({
    job,
    role: 'analyst',
    sections: [
      [
        'Your task',
        'Trace the flow of this change. Start from the imports below, and search for what they miss: unchanged callers, and links through events, routes, configuration or shared data. Say what each file does in the change, and whether it is in the right section.',
      ],
      ...mapping.context(),
      mapping.sections(topology),
      mapping.imports(),
      mapping.diff(),
    ],
    example: {
      files: [
        { path: 'src/refund.ts', note: 'Checks the balance and writes the ledger entry.' },
        { path: 'src/money.ts', note: 'Rounds half to even.', section: 'S2' },
      ],
      edges: [{ from: 'src/jobs/nightly.ts', to: 'src/refund.ts', label: 'retries refunds' }],
    },
    fields: [
      `\`files\`: ${listed}, each with a \`note\` of one short sentence. Add \`section\`, an id, only to move a file.`,
      '`edges`: the links that explain the change, from caller to callee, with a `label` of a few words. One end may be an unchanged file.',
    ],
  });
}

function check(mapping: Mapping, topology: Topology, raw: Record<string, unknown>): Checked<AnalystReport> {
  const reader = new ReportReader(raw);
  const files = reader.list('files', FILE, ({ path: stated, section: id, note }, where) => {
    const path = mapping.changedPath(stated);
    if (path === undefined) return reader.fault(`${where}: "${stated}" is not a changed file.`);
    const section = id && (sectionMeant(topology, id) ?? reader.fault(`${where}: there is no section "${id}".`));
    return { path, section, note };
  });
  const edges = reader.list('edges', EDGE, (edge, where) => {
    const [from, to] = [edge.from, edge.to].map(
      (path) => mapping.knownPath(path) ?? reader.fault(`${where}: there is no file "${path}".`),
    );
    if (from === undefined || to === undefined) return undefined;
    if (mapping.changedPath(from) ?? mapping.changedPath(to)) return { from, to, label: edge.label };
    return reader.fault(`${where}: one end must be a changed file.`);
  });
  if (files.length === 0) reader.fault('files: describe the changed files.');
  return { faults: reader.faults, report: files.length + edges.length > 0 ? { files, edges } : undefined };
}
