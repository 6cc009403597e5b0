import * as z from 'zod';
import { modelFor } from '../../config/models.ts';
import { composeBrief, quoted } from '../../context/brief.ts';
import { oneOf, optional, ReportReader, sentence } from '../../engine/report-reader.ts';
import type { Checked, JobSpec } from '../../engine/workflow.ts';
import { clip } from '../../text/clip.ts';
import { LONGEST_NARRATIVE, type Mapping, sectionMeant } from './mapping.ts';
import type { ArchitectReport } from './reports.ts';

const sentences = optional(z.array(sentence));
const SECTION = z.object({
  name: sentence,
  narrative: sentence,
  from: sentences,
  files: sentences,
  suggestions: sentences,
});
const ROLE = z.object({ path: sentence, role: oneOf(['entry', 'core', 'infrastructure']) });
const LONGEST_NAME = 80;

export function architectJob(mapping: Mapping): JobSpec<ArchitectReport> {
  return {
    name: 'architect',
    role: 'architect',
    model: modelFor(mapping.team.config, 'judge'),
    files: mapping.paths,
    brief: (job) => brief(mapping, job),
    check: (raw) => check(mapping, raw),
  };
}

function brief(mapping: Mapping, job: string): string {
  const { requirements } = mapping.team;
  return composeBrief({
    job,
    role: 'architect',
    sections: [
      ...mapping.context(),
      ['Requirements', quoted('The change is meant to meet these.', requirements)],
      mapping.sections(mapping.computed),
      mapping.imports(),
      mapping.diff(),
    ],
    example: {
      summary:
        'This appears to add refunds, and to move rounding into Money so that both payments and refunds share it.',
      sections: [
        {
          name: 'Asking for a refund',
          narrative:
            'Start at the route, which hands the amount to refund(). That checks the balance and writes the ledger.',
          from: ['S1'],
          files: ['src/routes/refund.ts', 'docs/refunds.md'],
          suggestions: ['Compare the balance check with the one in charge().'],
        },
      ],
      roles: [{ path: 'src/refund.ts', role: 'core' }],
      questions: ['Should a refund of a disputed charge be refused?'],
      judgement: [{ path: 'src/money.ts', why: 'Rounding half to even changes invoices that were already sent.' }],
      manualChecks: ['Refund half of a test payment, and see that the receipt shows the rest.'],
      ...(requirements && { requirements: ['A refund never exceeds the amount paid.'] }),
    },
    fields: [
      '`summary`: two to four sentences on what the change appears to be for.',
      '`sections`: in reading order. `from` takes whole proposed sections by id. `files` takes single files from anywhere, and they come first within their role, in your order. A file that you place nowhere stays in its proposed section, after yours.',
      `\`narrative\`: where to start and what follows, in at most ${LONGEST_NARRATIVE} characters.`,
      '`roles`: only corrections, to entry, core or infrastructure. A section is read in that order, then tests, then docs.',
      '`questions` for the author, `judgement`, `manualChecks` and `suggestions`: up to five each, and any may be empty.',
      ...(requirements ? ['`requirements`: each separate thing that the Requirements section asks for.'] : []),
    ],
  });
}

function check(mapping: Mapping, raw: Record<string, unknown>): Checked<ArchitectReport> {
  const reader = new ReportReader(raw);
  const changed = (path: string, where: string): string | undefined =>
    mapping.changedPath(path) ?? reader.fault(`${where}: "${path}" is not a changed file.`);
  const located = <Item extends { path: string }>(item: Item, where: string): Item | undefined => {
    const path = changed(item.path, where);
    return path === undefined ? undefined : { ...item, path };
  };
  const summary = reader.field('summary', sentence);
  const sections = reader.list(
    'sections',
    SECTION,
    ({ name, narrative, from = [], files = [], suggestions = [] }, where) => ({
      name: clip(name, LONGEST_NAME),
      narrative,
      suggestions,
      from: from.flatMap(
        (id) => sectionMeant(mapping.computed, id) ?? reader.fault(`${where}: there is no section "${id}".`) ?? [],
      ),
      files: files.flatMap((path) => changed(path, where) ?? []),
    }),
  );
  if (sections.length === 0) reader.fault('sections: give at least one.');
  const report = {
    sections,
    roles: reader.list('roles', ROLE, located),
    questions: reader.sentences('questions'),
    judgement: reader.list('judgement', z.object({ path: sentence, why: sentence }), located),
    manualChecks: reader.sentences('manualChecks'),
    requirements: reader.sentences('requirements'),
  };
  return { faults: reader.faults, report: summary === undefined ? undefined : { summary, ...report } };
}
