import * as z from 'zod';
import { modelFor } from '../../config/models.ts';
import type { Config } from '../../config/schema.ts';
import { bullets, composeBrief, quoted, type Section } from '../../context/brief.ts';
import type { Flow } from '../../engine/flow.ts';
import { ReportReader, sentence } from '../../engine/report-reader.ts';
import type { Checked, JobSpec } from '../../engine/workflow.ts';
import { locateQuote } from '../../findings/anchor.ts';
import { clip } from '../../text/clip.ts';
import { citationShape } from '../review/citation.ts';
import { overview } from './overview.ts';
import { WorkingFiles } from './working-files.ts';

interface Orientation {
  summary: string;
  files: string[];
  questions: string[];
}

interface Answer {
  answer: string;
  files: string[];
  evidence: { path: string; line: number; quote: string; shows: string }[];
}

export interface Exploration {
  summary: string;
  /** Every file and folder that an agent named. All exist. */
  files: string[];
  answers: (Answer & { question: string })[];
  /** The questions whose explorers failed. */
  unanswered: string[];
}

export const MOST_EXPLORERS = 4;
const MOST_EVIDENCE = 12;
const LONGEST_QUOTE = 600;
const LONGEST_ANSWER = 4000;

const evidenceSchema = z.object({ path: sentence, line: citationShape.line, quote: sentence, shows: sentence });

/** A skimmer orients and asks, then one explorer answers each question. It fails if nothing was learned. */
export function explore(flow: Flow, config: Config, text: string): { exploration: Exploration } | { failure: string } {
  const [skimmed] = flow.jobs('orient', [skimmer(flow, config, text)]);
  const orientation = skimmed?.report;
  if (!orientation) return { failure: `The skimmer failed (${skimmed?.failure}).` };
  const { summary, questions } = orientation;
  const results = flow.jobs(
    'explore',
    questions.map((_, at) => explorer(flow, config, text, orientation, at)),
  );
  const answers = questions.flatMap((question, at) => {
    const report = results[at]?.report;
    return report ? [{ question, ...report }] : [];
  });
  if (answers.length === 0) return { failure: `No explorer gave an answer (${results[0]?.failure}).` };
  const named = answers.flatMap(({ files, evidence }) => [...files, ...evidence.map(({ path }) => path)]);
  const unanswered = questions.filter((_, at) => !results[at]?.report);
  return { exploration: { summary, files: [...new Set([...orientation.files, ...named])], answers, unanswered } };
}

export function explorationSection({ summary, answers, unanswered }: Exploration): Section {
  const found = answers.map(({ question, answer, files, evidence }) =>
    [
      `Question: ${question}`,
      answer,
      ...(files.length > 0 ? [`Files: ${files.join(', ')}`] : []),
      ...evidence.map(({ path, line, quote, shows }) => `${path}:${line}: ${shows}\n${quote.replace(/^/gm, '    ')}`),
    ].join('\n'),
  );
  const parts = [
    quoted(
      'The paths and quotes were checked against the code; the conclusions were not.',
      [summary, ...found].join('\n\n'),
    ),
    quoted('Nobody answered these, so look for yourself.', bullets(unanswered)),
  ];
  return ['What the explorers found', parts.join('\n\n')];
}

export function requestSection(text: string): Section {
  return ['The request', quoted('This is the work that is wanted.', text)];
}

function skimmer({ repo }: Flow, config: Config, text: string): JobSpec<Orientation> {
  return {
    name: 'skimmer',
    role: 'skimmer',
    model: modelFor(config, 'summarise'),
    files: [],
    brief: (job) =>
      composeBrief({
        job,
        role: 'skimmer',
        sections: [requestSection(text), ...overview(repo, config)],
        example: {
          summary: 'An Express API. Payments live in src/pay, with tests beside each file.',
          files: ['src/pay/charge.ts', 'src/routes.ts'],
          questions: ['How is a charge stored and who reads its amount?', 'How are payment routes added and tested?'],
        },
        fields: [
          '`summary`: two to four sentences on the project and where this request falls in it.',
          '`files`: existing files or folders to start from. Empty in an empty project.',
          `\`questions\`: one to ${MOST_EXPLORERS}. Each costs an agent, so a small request gets one.`,
        ],
      }),
    check(raw): Checked<Orientation> {
      const reader = new ReportReader(raw);
      const summary = reader.field('summary', sentence);
      const files = existing(reader, new WorkingFiles(repo));
      const asked = [...new Set(reader.sentences('questions'))];
      if (asked.length === 0 || asked.length > MOST_EXPLORERS)
        reader.fault(`questions: give one to ${MOST_EXPLORERS}, not ${asked.length}`);
      const questions = asked.slice(0, MOST_EXPLORERS);
      return { faults: reader.faults, report: summary && asked.length > 0 ? { summary, files, questions } : undefined };
    },
  };
}

function explorer({ repo }: Flow, config: Config, text: string, start: Orientation, at: number): JobSpec<Answer> {
  return {
    name: `explorer-${at + 1}`,
    role: 'explorer',
    model: modelFor(config, 'edit'),
    files: start.files,
    brief: (job) =>
      composeBrief({
        job,
        role: 'explorer',
        sections: [
          ['Your question', quoted('Answer this.', start.questions[at])],
          ['Not yours', quoted('Other explorers answer these.', bullets(start.questions.toSpliced(at, 1)))],
          requestSection(text),
          ['Where to start', quoted('From a quick first look.', `${start.summary}\n${bullets(start.files)}`)],
          ...overview(repo, config).slice(0, 1),
        ],
        example: {
          answer: 'A charge is one row in `charges`. Only the invoice and the daily total read its amount.',
          files: ['src/pay/charge.ts', 'src/invoice.ts'],
          evidence: [
            { path: 'src/invoice.ts', line: 14, quote: 'total += charge.cents;', shows: 'Invoices ignore refunds.' },
          ],
        },
        fields: [
          '`answer`: one or two paragraphs. If what was asked about does not exist, say where you searched.',
          '`files`: the existing files that the work must read or change.',
          `\`evidence\`: up to ${MOST_EVIDENCE} short quotes, copied exactly. At least one, unless \`files\` is empty.`,
        ],
      }),
    check: (raw) => checkAnswer(new ReportReader(raw), new WorkingFiles(repo)),
  };
}

function checkAnswer(reader: ReportReader, code: WorkingFiles): Checked<Answer> {
  const answer = reader.field('answer', sentence);
  const files = existing(reader, code);
  const evidence = reader.list('evidence', evidenceSchema, ({ quote, shows, ...cited }, where) => {
    const path = code.pathOf(cited.path);
    const source = code.text(path);
    if (source === null) return reader.fault(`${where}.path: ${code.missing(path)} Name a text file.`);
    const place = locateQuote(source, quote, cited.line);
    if (place) return { path, line: place.line, quote: clip(quote, LONGEST_QUOTE), shows };
    return reader.fault(`${where}.quote is not in ${path}: ${JSON.stringify(clip(quote, 80))}. Copy it exactly.`);
  });
  // An answer about code with no true quote behind it is not passed on, even as the best that there is.
  const isBare = evidence.length === 0 && (files.length > 0 || reader.faults.length > 0);
  if (isBare && reader.faults.length === 0) reader.fault('evidence: quote at least one line that shows your answer');
  if (!answer || isBare) return { faults: reader.faults };
  const report = { answer: clip(answer, LONGEST_ANSWER), files, evidence: evidence.slice(0, MOST_EVIDENCE) };
  return { faults: reader.faults, report };
}

function existing(reader: ReportReader, code: WorkingFiles): string[] {
  return reader.list('files', sentence, (given, where) => {
    const path = code.pathOf(given);
    return code.has(path) ? path : reader.fault(`${where}: ${code.missing(path)}`);
  });
}
