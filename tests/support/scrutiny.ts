import { ASPECTS } from '../../src/workflows/editing/scrutiny-report.ts';

/** A scrutinizer's report: every aspect is good but those of `problems`. */
export function scrutinyReport(problems = [], summary = 'Nothing needed a change.') {
  const rated = (aspect) => ({
    rating: problems.some((problem) => problem.aspect === aspect) ? 'serious' : 'good',
    note: 'Read with its callers.',
  });
  return { summary, aspects: Object.fromEntries(ASPECTS.map((aspect) => [aspect, rated(aspect)])), problems };
}
