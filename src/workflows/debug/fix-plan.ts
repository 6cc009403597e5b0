import { clip } from '../../text/clip.ts';
import { oneLine } from '../../text/printable.ts';
import { evidenceText } from '../council/evidence.ts';
import type { WorkPlan } from '../plan/work-plan.ts';
import type { Cause } from './converge.ts';
import type { Inquiry } from './inquiry.ts';
import type { Reproduction } from './reproduce.ts';

const LONGEST_TEST = 8000;

/** One step: the regression test, then the change. The reproduction is off the disk by now, so its text goes along. */
export function fixPlan({ flow, symptom, baseline }: Inquiry, cause: Cause, { proof, added }: Reproduction): WorkPlan {
  const headline = clip(oneLine(symptom.split('\n')[0] ?? ''), 200);
  const kept = proof ? (added?.files ?? []) : [];
  const tests = kept.map(
    (path) => `${path}:\n${clip(flow.repo.readText(added?.after ?? '', path) ?? '', LONGEST_TEST)}`,
  );
  const files = [...new Set([...cause.files, ...kept, ...(proof ? [proof.test] : [])])];
  const details = [
    `Cause: ${cause.claim}`,
    cause.reasoning,
    evidenceText(cause.evidence),
    cause.fix && `Change: ${cause.fix}`,
    proof && `${proof.test} fails because of this bug, and must pass.`,
    tests.length > 0
      ? `It is not on disk, so write it first, as the regression test.\n\n${tests.join('\n\n')}`
      : baseline.hasTests && 'First add a test of the smallest input that fails.',
  ];
  // It names the branch and the commit, and the change is already worded as an order.
  const title = clip(oneLine(cause.fix).split(/\.(?: |$)/)[0] || headline, 70);
  return {
    title,
    goal: `This no longer happens: ${headline}`,
    steps: [{ title, details: details.filter(Boolean).join('\n'), files, after: [] }],
    files,
    constraints: [
      'Remove the cause with the smallest complete change, and keep every existing test as strict as it is.',
    ],
    decisions: [],
    criteria: [`This no longer happens: ${headline}`, ...(baseline.hasTests ? ['A regression test covers it.'] : [])],
  };
}
