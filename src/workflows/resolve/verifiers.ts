import * as z from 'zod';
import { modelFor } from '../../config/models.ts';
import { composeBrief, quoted } from '../../context/brief.ts';
import { readingGuide } from '../../context/brief-code.ts';
import { optional, ReportReader, sentence } from '../../engine/report-reader.ts';
import type { Checked, JobResult, JobSpec } from '../../engine/workflow.ts';
import { isSerious } from '../../findings/finding.ts';
import { isFix, type Opinion } from '../../report/resolution-result.ts';
import { changeText } from '../editing/change-text.ts';
import { pinnedCode } from '../editing/pinned-code.ts';
import { citationSchema, placeOrFault } from '../review/citation.ts';
import type { ReviewedCode } from '../review/reviewed-code.ts';
import { findingText } from './finding-text.ts';
import type { Decided } from './resolver-report.ts';
import { type Attempt, fixesOf, type Proven, type Resolving, type Wave } from './resolving.ts';

export interface VerifierReport {
  checks: (Opinion & { finding: string; confirmed: boolean })[];
  /** Other fixes that this one undoes or contradicts. */
  conflicts: { finding: string; reason: string }[];
}

/** Nothing for an attempt that needed no verifier. */
export type Verified = JobResult<VerifierReport> | undefined;

/** A fix that this one must agree with. */
interface Other {
  findings: string[];
  text(): string;
}

const checkSchema = z.object({
  finding: sentence,
  confirmed: z.boolean(),
  reason: sentence,
  evidence: optional(citationSchema),
});
const conflictSchema = z.object({ finding: sentence, reason: sentence });

/** One verifier for each attempt that holds a proven fix, or calls a serious finding a false positive. */
export function askVerifiers(resolving: Resolving, wave: Wave, attempts: readonly Proven[]): Verified[] {
  const specs = attempts.map((attempt, at) => verifierFor(resolving, wave, attempt, attempts.slice(0, at)));
  const results = resolving.flow.jobs(
    'verify',
    specs.filter((spec) => spec !== undefined),
  );
  return specs.map((spec) => results.find(({ name }) => name === spec?.name));
}

export function needsSecondOpinion({ batch }: Attempt, { finding, decision }: Decided): boolean {
  return decision === 'false-positive' && batch.findings.some((each) => each.id === finding && isSerious(each));
}

function verifierFor(
  resolving: Resolving,
  wave: Wave,
  attempt: Proven,
  earlier: readonly Proven[],
): JobSpec<VerifierReport> | undefined {
  const { flow, plan } = resolving;
  const { proof, report, batch } = attempt;
  const claims = (report?.decisions ?? []).filter((each) =>
    isFix(each) ? proof.passed : needsSecondOpinion(attempt, each),
  );
  if (claims.length === 0) return undefined;
  // A fix is read by itself, so that it cannot lean on a neighbour that is then undone.
  const label = proof.passed ? 'the fix that you are to check' : 'no edit at all';
  const code = pinnedCode(flow.repo, label, wave.before, proof.passed?.alone ?? wave.before);
  const others = proof.passed ? otherFixes(resolving, wave, earlier) : [];
  return {
    name: `verifier-${attempt.name}`,
    role: 'verifier',
    model: modelFor(plan.config, 'judge'),
    files: proof.passed ? attempt.files : batch.scope,
    brief: (job) => brief(resolving, wave, attempt, { job, code, claims, others }),
    check: (raw) => check(code, claims, others, raw),
  };
}

function otherFixes({ flow, plan, books }: Resolving, wave: Wave, earlier: readonly Proven[]): Other[] {
  const other = (findings: string[], from: string, to: string, files: string[]): Other => ({
    findings,
    text: () => {
      const titles = plan.findings.filter(({ id }) => findings.includes(id)).map(({ id, title }) => `${id}: ${title}`);
      return `${quoted('The fix for:', titles.join('\n'))}\n\n${changeText(flow.repo, from, to, files, 80)}`;
    },
  });
  return [
    ...books.landed.map(({ findings, files, before, after }) => other(findings, before, after, files)),
    ...earlier
      .filter(({ proof }) => proof.passed)
      .map((each) =>
        other(
          fixesOf(each).map(({ finding }) => finding),
          wave.before,
          wave.after,
          each.files,
        ),
      ),
  ];
}

interface Task {
  job: string;
  code: ReviewedCode;
  claims: Decided[];
  others: Other[];
}

function brief({ flow, start }: Resolving, wave: Wave, attempt: Proven, { job, code, claims, others }: Task): string {
  const { batch, proof, files } = attempt;
  const findings = batch.findings.flatMap((finding) => {
    const claim = claims.find((each) => each.finding === finding.id);
    if (!claim) return [];
    const { reason, evidence } = claim;
    const cited = evidence ? `\n\n${evidence.path}:${evidence.line}\n${evidence.quote}` : '';
    const says = isFix(claim) ? 'it has fixed this' : 'this is a false positive';
    return [findingText(finding), quoted(`The other agent says that ${says}:`, reason + cited)];
  });
  const tests = (proof.passed?.tests ?? []).map(({ path, failure }) =>
    quoted(
      `${JSON.stringify(path)} passes with the fix and fails without it. See whether this failure is the defect:`,
      failure,
    ),
  );
  const gates =
    start.gates.length > 0 ? "The project's checks are no worse than before." : 'The project has no checks.';
  const strays =
    'These files changed meanwhile, are no part of the fix, and will not be committed with it. Do not confirm a fix that needs them.';
  return composeBrief({
    job,
    role: 'verifier',
    sections: [
      ['Reading the code', readingGuide(code.target)],
      ['Findings', ['Their lines are numbered as they were before any fix.', ...findings].join('\n\n')],
      ['The fix', proof.passed && changeText(flow.repo, wave.before, wave.after, files)],
      ['What Muster has run', proof.passed && [gates, ...tests].join('\n\n')],
      [
        'Other fixes',
        others.length > 0
          ? ['These will stand beside this fix.', ...others.slice(-20).map((other) => other.text())].join('\n\n')
          : '',
      ],
      [
        'Other changes',
        proof.passed && wave.strays.length > 0
          ? `${strays}\n\n${changeText(flow.repo, start.origin, wave.after, wave.strays, 200)}`
          : '',
      ],
    ],
    example: {
      checks: [
        {
          finding: 'f101',
          confirmed: true,
          reason: 'A refund above the balance now throws before the write, and no other caller writes the balance.',
          evidence: { path: 'src/refund.ts', line: 18, quote: 'if (amount > balance) throw new RefundError(id);' },
        },
      ],
      conflicts: [],
    },
    fields: [
      `\`checks\`: exactly one for each of ${claims.map(({ finding }) => finding).join(', ')}.`,
      '`confirmed`: true if the other agent is right, so that the code does not have this defect.',
      '`evidence`: needed to confirm. Copy the lines that show it from the code with the change. For a fix that only deletes, quote the deleted lines and add `"side": "old"`.',
      others.length > 0
        ? '`conflicts`: usually empty. Add `{"finding": "<its id>", "reason": "…"}` for each of the other fixes that this one undoes, or cannot work together with.'
        : '`conflicts`: empty, since there are no other fixes.',
    ],
  });
}

function check(
  code: ReviewedCode,
  claims: readonly Decided[],
  others: readonly Other[],
  raw: Record<string, unknown>,
): Checked<VerifierReport> {
  const reader = new ReportReader(raw);
  const open = new Set(claims.map(({ finding }) => finding));
  const checks = reader.list('checks', checkSchema, ({ evidence: cited, ...item }, where) => {
    if (!open.delete(item.finding)) return reader.fault(`${where}: ${item.finding} is not yours, or is there twice.`);
    if (!item.confirmed) return { ...item, evidence: (cited && code.place(cited)) ?? undefined };
    const evidence = cited
      ? placeOrFault(code, reader, cited, `${where}.evidence`)
      : reader.fault(`${where}.evidence: to confirm, quote the code that shows it.`);
    return evidence && { ...item, evidence };
  });
  if (open.size > 0) reader.fault(`checks: there is no valid check of ${[...open].join(', ')}.`);
  const conflicts = reader.list('conflicts', conflictSchema, (item, where) =>
    others.some(({ findings }) => findings.includes(item.finding))
      ? item
      : reader.fault(`${where}.finding: ${item.finding} is not under "Other fixes".`),
  );
  return { faults: reader.faults, report: checks.length > 0 ? { checks, conflicts } : undefined };
}
