import { posix } from 'node:path';
import { modelFor } from '../../config/models.ts';
import { bullets, composeBrief, quoted } from '../../context/brief.ts';
import { describeFile, readingGuide, renderDiff } from '../../context/brief-code.ts';
import { diffSize } from '../../context/file-parts.ts';
import { linesWithin } from '../../context/lines-within.ts';
import { renderBackground, renderStandards } from '../../context/standards.ts';
import { ReportReader, sentence } from '../../engine/report-reader.ts';
import type { Checked, JobResult } from '../../engine/workflow.ts';
import type { FileEntry } from '../../git/changed-file.ts';
import { renderKnowledge } from '../../memory/knowledge-section.ts';
import { count } from '../../text/count.ts';
import { didYouMean } from '../../text/nearest.ts';
import { reviewable } from './plan.ts';
import type { Review } from './review.ts';
import { seatTeam } from './seats.ts';

export interface LeadReport {
  summary: string;
  requirements: string[];
  risks: string[];
  focus: string[];
  questions: string[];
  reviewers: string[];
}

const MOST_EXTRA_REVIEWERS = 2;
/** The lead needs the change's shape, not every line of a large one. */
const DIFF_LINES = 1200;
const FILE_LIST_CHARACTERS = 20_000;

export function askLead(review: Review): JobResult<LeadReport> | undefined {
  const { flow, plan } = review;
  const files = reviewable(plan.files).map(({ path }) => path);
  const model = modelFor(plan.config, 'lead');
  return flow.jobs('lead', [
    {
      name: 'lead',
      role: 'lead',
      model,
      files,
      brief: (id) => brief(review, id, files),
      check: (raw) => check(review, raw),
    },
  ])[0];
}

function brief(review: Review, job: string, paths: string[]): string {
  const { plan, code } = review;
  const shards = review.shards().length;
  let room = DIFF_LINES;
  let characters = shards > 1 ? plan.config.review.shard_size : Number.POSITIVE_INFINITY;
  const shown = code.changesOf(paths).filter((file) => {
    const size = file.hunks.reduce((sum, { lines }) => sum + lines.length, 0);
    if (size > room || diffSize(file) > characters) return false;
    room -= size;
    characters -= diffSize(file);
    return true;
  });
  const team = seatTeam(review, []);
  const seated = new Set(team.flatMap(({ focus, checklists }) => (shards > 1 ? checklists : focus)));
  const others = review.personas().filter(({ focus }) => !seated.has(focus));
  const rest = shown.length < paths.length ? '\n\nThe other files did not fit here. Open those that you need.' : '';
  return composeBrief({
    job,
    role: 'lead',
    sections: [
      ['Reading the code', readingGuide(plan.target)],
      ["The project's standards", renderStandards(plan.context, paths)],
      renderKnowledge(plan.knowledge ?? [], paths),
      ['Background', renderBackground(plan.context)],
      ['Requirements', plan.inherited ? '' : quoted('The change is meant to meet these.', plan.wanted.requirements)],
      [
        'The team',
        shards > 1
          ? `${team.length} reviewers share ${shards} shards of the change, with the checklists ${[...seated].join(', ')}. Each sees one shard, so tell them what the whole is for.`
          : bullets(team.map(({ name, checklists }) => `${name}, with the checklists ${checklists.join(', ')}`)),
      ],
      [
        'Reviewers that you can add',
        plan.team ? '' : bullets(others.map(({ focus, description }) => `${focus}: ${description}`)),
      ],
      ['Files', bullets(fileList(plan.files))],
      [plan.alreadyReviewed.length > 0 ? 'What changed since the last review' : 'The change', renderDiff(shown) + rest],
    ],
    example: {
      summary: 'Adds refunds to the payment API and moves rounding into Money.',
      requirements: ['A refund never exceeds the amount paid.'],
      risks: ['src/refund.ts reads the balance and writes it in two queries, so two refunds can race.'],
      focus: ['Callers of roundCents, which now rounds half to even.'],
      questions: ['Should a refund of a disputed charge be refused?'],
      reviewers: [],
    },
    fields: [
      '`summary`: two to four sentences. The author reads it too.',
      '`requirements`: empty unless this brief has a Requirements section.',
      '`risks`, `focus` and `questions`: up to five each, and any may be empty.',
      plan.team
        ? '`reviewers`: empty, because the user has set the team.'
        : `\`reviewers\`: at most ${MOST_EXTRA_REVIEWERS} names from "Reviewers that you can add", and usually none.`,
    ],
  });
}

/** Where the files are too many to name, their folders. */
function fileList(files: readonly FileEntry[]): string[] {
  const named = files.map(describeFile);
  if (named.join('\n').length <= FILE_LIST_CHARACTERS) return named;
  const folders = new Map<string, { files: number; added: number; removed: number }>();
  for (const { path, added, removed } of files) {
    const folder = posix.dirname(path);
    const sum = folders.get(folder) ?? { files: 0, added: 0, removed: 0 };
    folders.set(folder, { files: sum.files + 1, added: sum.added + added, removed: sum.removed + removed });
  }
  const lines = [...folders]
    .sort(([, a], [, b]) => b.added + b.removed - a.added - a.removed)
    .map(
      ([folder, sum]) => `${JSON.stringify(`${folder}/`)} (${count(sum.files, 'file')}, +${sum.added} -${sum.removed})`,
    );
  return linesWithin(lines, FILE_LIST_CHARACTERS);
}

function check(review: Review, raw: Record<string, unknown>): Checked<LeadReport> {
  const reader = new ReportReader(raw);
  const summary = reader.field('summary', sentence);
  const known = review.personas().map(({ focus }) => focus);
  const reviewers = reader.list('reviewers', sentence, (name, where) =>
    known.includes(name.toLowerCase())
      ? name.toLowerCase()
      : reader.fault(`${where}: there is no reviewer "${name}".${didYouMean(name, known)}`),
  );
  const report = {
    requirements: reader.sentences('requirements'),
    risks: reader.sentences('risks'),
    focus: reader.sentences('focus'),
    questions: reader.sentences('questions'),
    reviewers: review.plan.team ? [] : reviewers.slice(0, MOST_EXTRA_REVIEWERS),
  };
  return { faults: reader.faults, report: summary === undefined ? undefined : { summary, ...report } };
}
