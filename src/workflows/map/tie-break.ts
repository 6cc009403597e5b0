import * as z from 'zod';
import { modelFor } from '../../config/models.ts';
import { composeBrief } from '../../context/brief.ts';
import { linesWithin } from '../../context/lines-within.ts';
import { ReportReader, sentence } from '../../engine/report-reader.ts';
import type { Checked, JobSpec } from '../../engine/workflow.ts';
import { fence } from '../../text/fence.ts';
import { type Mapping, sectionMeant } from './mapping.ts';
import type { TieReport } from './reports.ts';
import type { Topology } from './topology.ts';
import type { Vote } from './votes.ts';

const TIE_CHARACTERS = 15_000;

export function tieBreakJob(mapping: Mapping, topology: Topology, ties: readonly Vote[]): JobSpec<TieReport> {
  const files = ties.map(({ path }) => path);
  const options = ({ leaders }: Vote): string =>
    leaders.map((leader) => `S${topology.sections.findIndex(({ name }) => name === leader) + 1}`).join(' or ');
  const brief = (job: string): string => {
    const lines = ties.map((tie) => `${JSON.stringify(tie.path)}: ${options(tie)}`);
    return composeBrief({
      job,
      role: 'architect',
      sections: [
        [
          'Your task',
          'The sections are settled, but the analysts are evenly split over where these files belong. Choose.',
        ],
        ['Ties', fence(linesWithin(lines, TIE_CHARACTERS).join('\n'), 'text')],
        ...mapping.context(),
        mapping.sections(topology),
        mapping.diff(files),
      ],
      example: { choices: [{ path: 'src/money.ts', section: 'S2' }] },
      fields: ['`choices`: for each file under "Ties", the id of one of the sections named beside it.'],
    });
  };
  const check = (raw: Record<string, unknown>): Checked<TieReport> => {
    const reader = new ReportReader(raw);
    const choices = reader.list('choices', z.object({ path: sentence, section: sentence }), (choice, where) => {
      const path = mapping.changedPath(choice.path);
      const tie = ties.find((each) => each.path === path);
      if (!tie) return reader.fault(`${where}: there is no tie over "${choice.path}".`);
      const section = tie.leaders.find((name) => name === sectionMeant(topology, choice.section));
      return section ? { path: tie.path, section } : reader.fault(`${where}: choose ${options(tie)}.`);
    });
    if (choices.length === 0) reader.fault('choices: choose a section for each tie.');
    return { faults: reader.faults, report: choices.length > 0 ? { choices } : undefined };
  };
  return { name: 'ties', role: 'architect', model: modelFor(mapping.team.config, 'judge'), files, brief, check };
}
