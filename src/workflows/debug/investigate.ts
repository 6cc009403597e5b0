import { modelFor } from '../../config/models.ts';
import { composeBrief, quoted } from '../../context/brief.ts';
import { oneOf, optional, ReportReader, sentence } from '../../engine/report-reader.ts';
import type { Checked, JobSpec } from '../../engine/workflow.ts';
import { EVIDENCE_FIELD, readEvidence } from '../council/evidence.ts';
import { methodText } from '../council/method-text.ts';
import { pinnedCode } from '../editing/pinned-code.ts';
import { type Hypothesis, type Investigation, type Result, resultOf, STATUSES } from './converge.ts';
import { hypothesisJob } from './hypothesise.ts';
import { type Inquiry, placeSection, symptomSections } from './inquiry.ts';
import { type Reproduction, reproductionSection } from './reproduce.ts';

const ROUNDS = 2;

/** Forms hypotheses and tests them side by side. If none is confirmed, does so once more. */
export function investigate(inquiry: Inquiry, reproduction: Reproduction): { results: Result[]; notes: string[] } {
  const { flow } = inquiry;
  const results: Result[] = [];
  const notes: string[] = [];
  for (let round = 1; round <= ROUNDS && !results.some(({ status }) => status === 'confirmed'); round++) {
    const [formed] = flow.jobs('hypotheses', [hypothesisJob(inquiry, reproduction, round, [...results])]);
    if (!formed?.report) {
      notes.push(`Round ${round} formed no hypotheses (${formed?.failure}).`);
      break;
    }
    const named = formed.report.map((hypothesis, index) => ({ id: `h${results.length + index + 1}`, hypothesis }));
    const reports = flow.jobs(
      'investigate',
      named.map(({ id, hypothesis }) => investigator(inquiry, reproduction, id, hypothesis)),
    );
    results.push(
      ...named.flatMap(({ id, hypothesis }, at) => (reports[at] ? resultOf(id, hypothesis, reports[at]) : [])),
    );
  }
  return { results, notes };
}

function investigator(
  inquiry: Inquiry,
  reproduction: Reproduction,
  id: string,
  { claim, test }: Hypothesis,
): JobSpec<Investigation> {
  const { config, baseline } = inquiry;
  const { proof } = reproduction;
  const commands = [...new Set([...baseline.gates, ...(proof ? [proof] : [])].map(({ command }) => command))];
  return {
    name: `investigator-${id}`,
    role: 'investigator',
    model: modelFor(config, 'judge'),
    files: [],
    edits: { scope: [], commands },
    brief: (job) =>
      composeBrief({
        job,
        role: 'investigator',
        sections: [
          ['Your task', methodText('investigate')],
          ['Your hypothesis', quoted('Another agent proposed this.', `${claim}\nTo test it: ${test}`)],
          ...symptomSections(inquiry),
          reproductionSection(reproduction),
          placeSection(inquiry, commands),
        ],
        example: {
          status: 'confirmed',
          reasoning: 'The limit is the whole charge, so 60 passes twice against 100, as the failing test shows.',
          evidence: [{ path: 'src/refund.ts', line: 12, quote: 'if (amount > charge.amount) throw new OverRefund();' }],
          fix: 'Compare with charge.amount - charge.refunded.',
          files: ['src/refund.ts'],
        },
        fields: [
          `\`status\`: ${STATUSES.join(', ')}.`,
          `${EVIDENCE_FIELD} Quote the project's code, and not a new test. With none, the hypothesis stays open.`,
          '`fix` and `files`: only when confirmed. What to change, and every existing file that the change must edit.',
        ],
      }),
    check: (raw) => check(inquiry, raw),
  };
}

function check({ flow, baseline: { origin } }: Inquiry, raw: Record<string, unknown>): Checked<Investigation> {
  const reader = new ReportReader(raw);
  const status = reader.field('status', oneOf(STATUSES));
  const reasoning = reader.field('reasoning', sentence);
  const evidence = readEvidence(flow.repo, origin, reader);
  if (status && status !== 'open' && evidence.length === 0) {
    reader.fault(`evidence: quote the code that shows that this is ${status}, or call it open.`);
  }
  const fix = reader.field('fix', status === 'confirmed' ? sentence : optional(sentence));
  const pinned = pinnedCode(flow.repo, 'the working tree', origin, origin);
  const files = reader.list('files', sentence, (stated, where) => {
    const path = pinned.resolvePath(stated);
    return pinned.has(path) ? path : reader.fault(`${where}: there is no text file ${path} in the repository.`);
  });
  return {
    faults: reader.faults,
    report: status && reasoning ? { status, reasoning, evidence, fix, files } : undefined,
  };
}
