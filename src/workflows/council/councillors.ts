import { bullets, composeBrief, quoted, type Section } from '../../context/brief.ts';
import { ReportReader, sentence } from '../../engine/report-reader.ts';
import type { JobSpec, Workspace } from '../../engine/workflow.ts';
import type { Place } from '../../findings/finding.ts';
import { knowledgeSection } from '../../memory/knowledge-section.ts';
import { code } from '../../report/markdown.ts';
import { clip } from '../../text/clip.ts';
import { EVIDENCE_FIELD, evidenceText, readEvidence } from './evidence.ts';
import { methodText } from './method-text.ts';

export interface Matter {
  problem: string;
  /** What was tried and how it failed, oldest first. */
  attempts: string[];
  files: string[];
}

export interface Proposal {
  lens: string;
  cause: string;
  change: string;
  evidence: Place[];
}

export interface Chamber {
  workspace: Workspace;
  matter: Matter;
  model: string;
  /** A pin of the files, on which quotes are placed. */
  revision: string;
}

const LONGEST_ATTEMPT = 6000;
const MOST_FILES = 100;

export function diagnosisJob(chamber: Chamber, lens: string): JobSpec<Proposal> {
  const { workspace, matter, model, revision } = chamber;
  return {
    name: `diagnosis-${lens}`,
    role: 'councillor',
    model,
    files: matter.files,
    brief: (job) =>
      composeBrief({
        job,
        role: 'councillor',
        sections: [
          ['Your lens', methodText(lens)],
          ...matterSections(chamber),
          knowledgeSection(workspace, matter.files),
        ],
        example: {
          cause:
            'The rate table is cached at import, so the edits to convert() never see the rates that the test sets.',
          change: 'In src/rates.ts, read the table inside rateFor(), and undo the rounding added to convert().',
          evidence: [{ path: 'src/rates.ts', line: 4, quote: 'const table = loadRates();' }],
        },
        fields: [
          '`cause`: the one cause, and why any attempts missed it. Do not name your lens: the ranking is anonymous.',
          '`change`: what to do next, and where.',
          `${EVIDENCE_FIELD} At least one.`,
        ],
      }),
    check: (raw) => {
      const reader = new ReportReader(raw);
      const [cause, change] = [reader.field('cause', sentence), reader.field('change', sentence)];
      const evidence = readEvidence(workspace.repo, revision, reader);
      if (evidence.length === 0) reader.fault('evidence: quote at least one place in the code that shows the cause.');
      const report = cause && change && evidence.length > 0 ? { lens, cause, change, evidence } : undefined;
      return { faults: reader.faults, report };
    },
  };
}

/** The voter sees letters. The report holds the lenses that they stand for, best first. */
export function ballotJob(chamber: Chamber, voter: string, shown: readonly Proposal[]): JobSpec<string[]> {
  const letters = shown.map((_, index) => String.fromCharCode(65 + index));
  return {
    name: `ballot-${voter}`,
    role: 'councillor',
    model: chamber.model,
    files: chamber.matter.files,
    brief: (job) =>
      composeBrief({
        job,
        role: 'councillor',
        sections: [
          ['Your task', methodText('rank')],
          ...matterSections(chamber),
          ...shown.map((each, at): Section => [`Proposal ${letters[at]}`, quoted('It says:', proposalText(each))]),
        ],
        example: { ranking: letters.toReversed() },
        fields: [`\`ranking\`: each of ${letters.join(', ')} once, the best first.`],
      }),
    check: (raw) => {
      const reader = new ReportReader(raw);
      const given = reader.sentences('ranking').map((name) => name.replace(/^proposal\s+/i, '').toUpperCase());
      if (given.toSorted().join() !== letters.join()) {
        return { faults: [...reader.faults, `ranking: must list each of ${letters.join(', ')} exactly once.`] };
      }
      return { faults: reader.faults, report: given.flatMap((letter) => shown[letters.indexOf(letter)]?.lens ?? []) };
    },
  };
}

export function proposalText({ cause, change, evidence }: Proposal): string {
  return `Cause: ${cause}\nChange: ${change}\nEvidence:\n${evidenceText(evidence)}`;
}

function matterSections({ workspace, matter }: Chamber): Section[] {
  const { problem, attempts, files } = matter;
  const tried = attempts.map((text, index) => quoted(`Attempt ${index + 1}:`, clip(text, LONGEST_ATTEMPT)));
  const start = files.length > 0 ? ` Start with these:\n\n${bullets(files.slice(0, MOST_FILES).map(code))}` : '';
  return [
    ['The problem', quoted('This is still unsolved.', problem)],
    ['What has been tried', tried.join('\n\n') || 'No attempt is on record.'],
    ['The code', `Read the files on disk in ${code(workspace.repo.root)}.${start}`],
  ];
}
