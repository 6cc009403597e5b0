import * as z from 'zod';
import { bullets, composeBrief, quoted } from '../../context/brief.ts';
import type { Flow } from '../../engine/flow.ts';
import { oneOf, optional, ReportReader, sentence } from '../../engine/report-reader.ts';
import type { Checked } from '../../engine/workflow.ts';
import { locateQuote } from '../../findings/anchor.ts';
import { workingTree } from '../../git/snapshot.ts';
import { listSome } from '../../text/count.ts';
import type { InstructionFile, Problem } from './problem.ts';

const BRIEF_CHARACTERS = 150_000;

const place = z.object({ path: sentence, line: z.coerce.number().int().min(1), quote: sentence });
const finding = place.extend({
  kind: oneOf(['contradiction', 'vague']),
  against: optional(place),
  why: sentence,
  fix: sentence,
});

type Place = z.output<typeof place>;
type Report = { problems: Problem[]; examined: string[] };

/** `gap` says what the auditor did not get to. */
export function askAuditor(flow: Flow, files: InstructionFile[], model: string): { problems: Problem[]; gap?: string } {
  const paths = files.map(({ path }) => path);
  const tree = flow.once('tree', () => workingTree(flow.repo));
  const read = (path: string): string | null =>
    files.find((file) => file.path === path)?.text ?? flow.repo.readText(tree, path);
  const [result] = flow.jobs<Report>('audit', [
    {
      name: 'auditor',
      role: 'auditor',
      model,
      files: paths,
      brief: (id) => brief(id, files),
      check: (raw) => check(raw, paths, read),
    },
  ]);
  if (!result?.report) {
    return { problems: [], gap: `The auditor failed (${result?.failure}), so only the checks by code were made.` };
  }
  const { problems, examined } = result.report;
  const unread = paths.filter((path) => !examined.includes(path));
  return { problems, gap: unread.length > 0 ? `The auditor did not examine ${listSome(unread)}.` : undefined };
}

function brief(job: string, files: InstructionFile[]): string {
  let room = BRIEF_CHARACTERS;
  const shown = files.filter(({ text }) => {
    if (text.length > room) return false;
    room -= text.length;
    return true;
  });
  const numbered = (text: string): string =>
    text
      .trimEnd()
      .split('\n')
      .map((line, at) => `${at + 1}\t${line}`)
      .join('\n');
  const rest = files.filter((file) => !shown.includes(file));
  return composeBrief({
    job,
    role: 'auditor',
    sections: [
      ['The files', shown.map(({ path, text }) => quoted(`${JSON.stringify(path)}:`, numbered(text))).join('\n\n')],
      ['Files that did not fit here, for you to open', bullets(rest.map(({ path }) => JSON.stringify(path)))],
    ],
    example: {
      examined: ['CLAUDE.md', 'AGENTS.md'],
      findings: [
        {
          kind: 'contradiction',
          path: 'CLAUDE.md',
          line: 12,
          quote: 'Commit after every step.',
          against: { path: 'AGENTS.md', line: 4, quote: 'Never commit unless asked.' },
          why: 'In any task of several steps, an agent that reads both must break one.',
          fix: 'Keep one of the two, in AGENTS.md, and import that file from CLAUDE.md.',
        },
      ],
    },
    fields: [
      '`examined`: each instruction file that you read whole.',
      '`kind`: "contradiction" or "vague". `findings` may be empty.',
      '`quote`: the exact words, without the line number. They are looked up in the file.',
      '`against`: for a contradiction, the other side, which may be in any file of the repository.',
    ],
  });
}

function check(raw: Record<string, unknown>, paths: string[], read: (path: string) => string | null): Checked<Report> {
  const reader = new ReportReader(raw);
  const anchor = ({ path, line, quote }: Place, where: string): Place | undefined => {
    const found = locateQuote(read(path) ?? '', quote, line);
    return found ? { path, line: found.line, quote } : reader.fault(`${where}.quote: these words are not in ${path}.`);
  };
  const examined = reader.field('examined', z.array(sentence));
  const problems = reader.list('findings', finding, (item, where): Problem | undefined => {
    const { kind, why, fix } = item;
    if (!paths.includes(item.path)) return reader.fault(`${where}.path: ${item.path} is not an instruction file.`);
    if (kind === 'contradiction' && !item.against) return reader.fault(`${where}.against: quote the other side.`);
    const here = anchor(item, where);
    const against = item.against && anchor(item.against, `${where}.against`);
    return here && (against || !item.against)
      ? { kind, broken: false, ...here, against, message: why, fix }
      : undefined;
  });
  return { faults: reader.faults, report: examined && { problems, examined } };
}
