import { count } from '../text/count.ts';
import { localTime } from '../text/local-time.ts';
import { flowDiagram } from './map-diagram.ts';
import type { MappedFile, MapResult } from './map-result.ts';
import { blocks, bullets, code, escapePipes, inline, labelled, prose, section, table } from './markdown.ts';

const TICKED_ROW = /^\|\s*\[([ xX]?)\]\s*\|\s*(.*?)\s*(?<!\\)\|/gm;

export function renderMapFiles(result: MapResult, ticked: readonly string[]): Record<string, string> {
  const page = (title: string, ...parts: string[]): string => `${blocks(`# ${title}`, ...parts)}\n`;
  const links = result.edges.map(({ from, to, label, confidence }) => [
    code(from),
    code(to),
    inline(label),
    confidence,
  ]);
  const dissent = result.files
    .filter((file) => file.dissent.length > 0)
    .map((file) => `${code(file.path)} is in ${inline(file.section)}, and not in ${inline(file.dissent.join(' or '))}`);
  return {
    'map.md': page(`Map of ${inline(result.target.label)}`, ...mapParts(result, new Set(ticked))),
    'topology.md': page(
      'Topology',
      table(
        ['File', 'Kind', 'Section'],
        result.files.map(({ path, role, section: name }) => [code(path), role, inline(name)]),
      ),
    ),
    'flow-analysis.md': page(
      'Flow',
      table(['From', 'To', 'How', 'Confidence'], links) || 'No file is linked to another.',
      section('Dissent', bullets(dissent)),
    ),
    'requirements-mapping.md': page('Requirements', coverage(result) || 'None were given.'),
  };
}

/** The boxes of a map.md, as a person has left them. */
export function ticksIn({ files }: MapResult, markdown: string): Map<string, boolean> {
  const paths = new Map(files.map(({ path }) => [escapePipes(code(path)), path]));
  return new Map(
    [...markdown.matchAll(TICKED_ROW)].flatMap(([, mark = '', cell = '']) => {
      const path = paths.get(cell);
      return path === undefined ? [] : [[path, mark.trim() !== '']];
    }),
  );
}

function mapParts(result: MapResult, ticked: ReadonlySet<string>): string[] {
  const { files, sections, target, failed } = result;
  const numbers = new Map(sections.map(({ name }, at) => [name, at + 1]));
  const caution = result.byAgents
    ? 'This is a hypothesis about the change, to test as you read. It is not a review.'
    : 'This map was computed from folders and imports, so its grouping is a hypothesis. No agent read the change.';
  const index = files.toSorted((a, b) => a.path.localeCompare(b.path, 'en'));
  return [
    section('Summary', `_${caution}_`, prose(result.summary)),
    section('Questions', bullets(result.questions.map(inline))),
    section('Requirements coverage', coverage(result)),
    section(
      'Where human judgement matters most',
      bullets(result.judgement.map(({ path, why }) => `${code(path)}: ${inline(why)}`)),
    ),
    section('Manual checks', bullets(result.manualChecks.map(inline))),
    ...sections.map(({ name, narrative, suggestions }, at) => {
      const own = files.filter((file) => file.section === name);
      return section(
        `${at + 1}. ${inline(name)}`,
        prose(narrative),
        table(
          ['Read', 'File', 'Kind', 'Change', 'Note'],
          own.map((file) => row(file, ticked)),
        ),
        flowDiagram(
          own.map(({ path }) => path),
          result.edges,
        ),
        bullets(suggestions.map(inline), 'Suggestions'),
      );
    }),
    section('Index', bullets(index.map((file) => `${code(file.path)}: section ${numbers.get(file.section)}`))),
    section(
      'Metadata',
      `Map ${result.number} of ${code(target.branch)}, run ${result.run}, ${localTime(result.startedAt)}: ${count(files.length, 'file')} in ${count(sections.length, 'section')}, from ${code(target.base.slice(0, 12))} to ${code(target.head.slice(0, 12))}.`,
      'Put an x in a box when you have read a file. It stays in later maps until that file changes. In the diagrams, a rounded file is outside the section, and a dotted link is one on which the analysts did not agree.',
      labelled('Failed jobs:', failed.map(({ job, reason }) => `${job} (${reason})`).join('; ')),
    ),
  ];
}

function row(file: MappedFile, ticked: ReadonlySet<string>): string[] {
  const { path, oldPath, status, leftOut, added, removed, role, note, dissent } = file;
  const change = [status === 'renamed' ? `renamed from ${code(oldPath)}` : status, leftOut ?? `+${added} -${removed}`];
  const doubt = dissent.length > 0 ? ` (Also placed in: ${dissent.join(', ')}.)` : '';
  return [ticked.has(path) ? '[x]' : '[ ]', code(path), role, change.join(', '), inline(note + doubt)];
}

function coverage({ requirements }: MapResult): string {
  return table(
    ['Requirement', 'Coverage', 'Files', 'Note'],
    requirements.map(({ id, text, coverage: rating, disputed, paths, note }) => [
      `${id}: ${inline(text)}`,
      disputed ? `${rating} (the mappers disagreed)` : rating,
      paths.map(code).join(', '),
      inline(note),
    ]),
  );
}
