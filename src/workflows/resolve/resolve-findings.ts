import type { Flow } from '../../engine/flow.ts';
import { compareGates } from '../../gates/compare-gates.ts';
import { commitKnowledge } from '../commit-knowledge.ts';
import { takeBaseline } from '../editing/baseline.ts';
import { firstLine, leftBranch } from '../editing/land-change.ts';
import { testsOf } from '../editing/tests-of.ts';
import { batchFindings, filesOf, nextWave } from './batches.ts';
import { landWave } from './land-wave.ts';
import { proveWave } from './prove-wave.ts';
import { publishResolution, setEarlierSummaryAside } from './publish-resolution.ts';
import { recordSettlements } from './record.ts';
import type { Resolution, ResolvePlan } from './resolve-plan.ts';
import { askResolvers } from './resolvers.ts';
import type { Resolving } from './resolving.ts';
import { askForFiles, requeue, settle } from './settle.ts';
import { simplifyFixes } from './simplify-fixes.ts';
import { askVerifiers } from './verifiers.ts';

/** Turns findings into proven fixes. To call it again in one run, give it another `flow.within`. */
export function resolveFindings(flow: Flow, plan: ResolvePlan): Resolution {
  const { baseline: start, surveyed: batches } = takeBaseline(flow, plan.config, (origin) =>
    batchFindings(plan.findings, testsOf(flow, origin, plan.findings.flatMap(filesOf))),
  );
  const resolving: Resolving = {
    flow,
    plan,
    start,
    books: { waiting: batches, settlements: [], landed: [], strays: [], gates: start.report, notes: [] },
  };
  const { books } = resolving;
  flow.once('summary-begun', () => {
    // Stored apart, or a kill would make this run's own summary pass for an earlier one.
    flow.once('summary-set-aside', () => setEarlierSummaryAside(plan.folder));
    return publishResolution(resolving).report;
  });

  for (let number = 1; books.waiting.length > 0; number++) resolveWave(resolving, number);
  simplifyFixes(resolving);

  if (start.gates.length > 0 && books.landed.length > 0 && !compareGates(start.report, books.gates).validated) {
    books.notes.push('No gate or test passed, so nothing was validated by running it.');
  }
  const learned = books.landed.some(({ commit }) => commit) ? commitKnowledge(flow) : undefined;
  if (learned) books.notes.push(learned);
  return flow.once('resolution', () => publishResolution(resolving));
}

function resolveWave(resolving: Resolving, number: number): void {
  const { flow, start, books } = resolving;
  const moved = flow.once(`branch-${number}`, () => leftBranch(flow, start) ?? null);
  if (moved) {
    const findings = books.waiting.splice(0).flatMap((batch) => batch.findings);
    books.settlements.push(
      ...findings.map((finding) => ({ finding, decision: 'blocked' as const, reason: firstLine(moved) })),
    );
    return;
  }

  const { wave, attempts } = askResolvers(resolving, number, nextWave(books.waiting));
  const proven = proveWave(resolving, wave, attempts);
  const verified = askVerifiers(resolving, wave, proven);
  const landings = landWave(resolving, wave, proven, verified);

  books.strays = wave.strays;
  const ended = proven.map((attempt, at) => ({
    attempt,
    settlements: settle(resolving, wave, { attempt, verified: verified[at], landing: landings[at] ?? null }),
  }));
  // Before any question, which the user may never answer: what is committed must be known as fixed.
  const all = ended.flatMap(({ settlements }) => settlements);
  books.notes.push(...flow.atomically(`record-${number}`, () => recordSettlements(resolving, all)));
  for (const { attempt, settlements } of ended) {
    requeue(resolving, attempt, settlements, askForFiles(resolving, attempt, settlements));
  }
  if (books.waiting.length > 0) flow.once(`summary-${number}`, () => publishResolution(resolving).report);
}
