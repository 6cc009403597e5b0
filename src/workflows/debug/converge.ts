import type { JobResult } from '../../engine/workflow.ts';
import type { Place } from '../../findings/finding.ts';
import { count, listSome } from '../../text/count.ts';
import type { Proposal } from '../council/councillors.ts';
import { evidenceText } from '../council/evidence.ts';

export const STATUSES = ['confirmed', 'refuted', 'open'] as const;

export interface Hypothesis {
  claim: string;
  test: string;
}

export interface Investigation {
  status: (typeof STATUSES)[number];
  reasoning: string;
  evidence: Place[];
  /** With a confirmation: what to change, and in which files. */
  fix?: string;
  files: string[];
}

export interface Result extends Hypothesis, Investigation {
  id: string;
}

export interface Cause {
  claim: string;
  reasoning?: string;
  fix: string;
  evidence: Place[];
  files: string[];
  /** False for the council's word alone. */
  isConfirmed: boolean;
  confidence: 'high' | 'medium' | 'low';
  /** What lowered the confidence. */
  doubts: string[];
}

/** A verdict stands only on a quote that was found in the code. */
export function resultOf(id: string, hypothesis: Hypothesis, { report, failure }: JobResult<Investigation>): Result {
  const open = { id, ...hypothesis, status: 'open' as const, evidence: [], files: [] };
  if (!report) return { ...open, reasoning: `The investigation failed (${failure}).` };
  if (report.status === 'open' || report.evidence.length > 0) return { id, ...hypothesis, ...report };
  return {
    ...open,
    reasoning: `It was called ${report.status}, with no quote that is in the code. ${report.reasoning}`,
  };
}

/** The likeliest confirmed hypothesis, or else the council's winner. Each doubt costs one level of confidence. */
export function causeOf(results: readonly Result[], isReproduced: boolean, winner?: Proposal): Cause | undefined {
  const [first, ...others] = results.filter(({ status }) => status === 'confirmed');
  const unseen = isReproduced ? [] : ['the bug was not reproduced'];
  if (!first) {
    if (!winner) return undefined;
    const { cause: claim, change: fix, evidence } = winner;
    const doubts = ["this is the council's proposal, which nobody has tested", ...unseen];
    return { claim, fix, evidence, files: filesOf(evidence, []), isConfirmed: false, confidence: 'low', doubts };
  }
  const { claim, reasoning, fix = '', evidence, files } = first;
  const rivals = others.filter((other) => !overlaps(other.evidence, evidence)).map(({ id }) => id);
  const open = results.filter(({ status }) => status === 'open').length;
  const doubts = [
    ...unseen,
    rivals.length > 0 && `other code was blamed too (${listSome(rivals)})`,
    open > 0 && `${count(open, 'hypothesis is', 'hypotheses are')} still open`,
    winner && !overlaps(winner.evidence, evidence) && "the council's winner points at other code",
  ].filter((doubt) => typeof doubt === 'string');
  const confidence = (['high', 'medium'] as const)[doubts.length] ?? 'low';
  return { claim, reasoning, fix, evidence, files: filesOf(evidence, files), isConfirmed: true, confidence, doubts };
}

/** For another agent's brief. */
export function resultText({ id, claim, status, reasoning, evidence }: Result): string {
  return [`${id} (${status}): ${claim}`, reasoning, evidenceText(evidence)].filter(Boolean).join('\n');
}

function filesOf(evidence: readonly Place[], named: readonly string[]): string[] {
  return [...new Set(named.length > 0 ? named : evidence.map(({ path }) => path))];
}

function overlaps(these: readonly Place[], those: readonly Place[]): boolean {
  return these.some((a) => those.some((b) => a.path === b.path && a.line <= b.endLine && b.line <= a.endLine));
}
