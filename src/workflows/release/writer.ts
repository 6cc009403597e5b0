import * as z from 'zod';
import { composeBrief, quoted } from '../../context/brief.ts';
import type { Flow } from '../../engine/flow.ts';
import { oneOf, ReportReader, sentence } from '../../engine/report-reader.ts';
import type { Checked } from '../../engine/workflow.ts';
import { type Commit, type Entry, entryOf, SECTIONS } from './notes.ts';

const entry = z.object({
  section: oneOf(SECTIONS),
  text: sentence,
  commits: z.array(sentence).min(1, 'must cite a commit'),
});

/** The writer's entries, or nothing if it failed. */
export function askWriter(flow: Flow, tag: string, commits: Commit[], model: string): Entry[] | undefined {
  if (commits.length === 0) return undefined;
  const [result] = flow.jobs<Entry[]>('notes', [
    {
      name: 'writer',
      role: 'writer',
      model,
      files: [],
      brief: (id) => brief(id, tag, commits),
      check: (raw) => check(raw, commits),
    },
  ]);
  return result?.report;
}

function brief(job: string, tag: string, commits: Commit[]): string {
  const log = commits.map(
    ({ id, subject, body }) => `${id.slice(0, 12)} ${subject}\n${body.replace(/^(?=.)/gm, '    ')}`,
  );
  return composeBrief({
    job,
    role: 'writer',
    sections: [
      ['The commits', quoted(`These make up ${tag}, oldest first.`, log.map((text) => text.trim()).join('\n'))],
    ],
    example: {
      entries: [
        { section: 'Fixed', text: 'A refund can no longer exceed the amount paid.', commits: ['4f2a9c1d07be'] },
      ],
    },
    fields: [
      '`entries`: at least one, the most important first. If users will notice nothing, one entry says so.',
      `\`section\`: one of ${SECTIONS.join(', ')}.`,
      '`commits`: the ids, from this brief, of the commits that show it. They are looked up.',
    ],
  });
}

/** Notes with an entry dropped would look whole, so a report with faults has no valid part. */
function check(raw: Record<string, unknown>, commits: Commit[]): Checked<Entry[]> {
  const reader = new ReportReader(raw);
  const entries = reader.list('entries', entry, (item, where): Entry => {
    const ids = item.commits.flatMap((cited) => {
      const [only, other] = commits.filter(({ id }) => cited.length >= 7 && id.startsWith(cited.toLowerCase()));
      if (only && !other) return only.id;
      return reader.fault(`${where}.commits: "${cited}" is not one of this release's commits.`) ?? [];
    });
    return { ...item, commits: [...new Set(ids)] };
  });
  if (entries.length + reader.faults.length === 0) reader.fault('entries: give at least one.');
  if (reader.faults.length > 0) return { faults: reader.faults };
  const warned = new Set(entries.flatMap((each) => (each.section === 'Breaking' ? each.commits : [])));
  const forgotten = commits.filter(({ id, breaking }) => breaking && !warned.has(id));
  return { faults: [], report: [...entries, ...forgotten.map(entryOf)] };
}
