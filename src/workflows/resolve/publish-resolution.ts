import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { awaitsAcceptance, type Finding, isUnsettled } from '../../findings/finding.ts';
import { isApproved } from '../../findings/verdict.ts';
import { describeGates } from '../../gates/compare-gates.ts';
import { writeReportFiles } from '../../report/report-folder.ts';
import { isFix, type ResolutionResult } from '../../report/resolution-result.ts';
import { RESOLUTION_FILE, resolutionSummary, resolutionText } from '../../report/resolution-summary.ts';
import { listSome } from '../../text/count.ts';
import { republish } from '../review/republish.ts';
import type { Resolution } from './resolve-plan.ts';
import type { Resolving } from './resolving.ts';

/** An earlier resolve of the same review keeps its summary, under the next free number. */
export function setEarlierSummaryAside(folder: string): void {
  const file = join(folder, RESOLUTION_FILE);
  if (!existsSync(file)) return;
  const numbered = (number: number): string => file.replace(/\.md$/, `-${number}.md`);
  let number = 1;
  while (existsSync(numbered(number))) number++;
  renameSync(file, numbered(number));
}

/** Writes the summary as things stand, and brings the review's report up to date. */
export function publishResolution(resolving: Resolving): Resolution {
  const { flow, plan, start, books } = resolving;
  const { settlements, landed, strays, notes } = books;
  const remaining = settlements
    .map(({ finding }) => flow.store.findings.get(finding.id)?.finding ?? finding)
    .filter(isUnsettled);
  const standing = republish(flow.store, plan.branch)?.result.verdict ?? null;
  // Nobody has reviewed the fixes, so a resolve never approves.
  const verdict = isApproved(standing) ? null : standing;
  const hasGates = start.gates.length > 0;
  const result: ResolutionResult = {
    run: flow.run.id,
    branch: plan.branch,
    checkpoint: start.checkpoint,
    settlements,
    waiting: books.waiting.flatMap(({ findings }) => findings),
    landed,
    gates: {
      before: hasGates ? describeGates(start.report).split('\n') : [],
      after: hasGates && landed.length > 0 ? describeGates(books.gates, start.report).split('\n') : [],
    },
    strays,
    notes,
    remaining,
    next: nextStep(remaining, landed.length > 0, verdict),
  };
  writeReportFiles(plan.folder, { [RESOLUTION_FILE]: resolutionSummary(result) });
  return {
    verdict,
    summary: resolutionText(result),
    report: join(plan.folder, RESOLUTION_FILE),
    ok: remaining.length === 0,
    fixed: settlements.filter(isFix).map(({ finding }) => finding.id),
    remaining: remaining.map(({ id }) => id),
  };
}

function nextStep(remaining: readonly Finding[], hasChanged: boolean, verdict: string | null): string {
  const deferred = remaining.filter(awaitsAcceptance).map(({ id }) => id);
  const open = remaining.filter((finding) => !awaitsAcceptance(finding)).map(({ id }) => id);
  const steps = [
    open.length > 0 && `fix or dismiss ${listSome(open)}`,
    deferred.length > 0 &&
      `fix ${listSome(deferred)}, or accept the deferral with \`muster findings accept ${deferred.join(' ')}\``,
    `run \`/muster:review\`${hasChanged ? ' to review the fixes' : ' for a verdict'}`,
  ];
  return `${verdict ? `The branch stands at ${verdict}. ` : ''}Next: ${steps.filter(Boolean).join('; then ')}.`;
}
