// Scripted answers for the jobs of plan and specify. They fit any repository, since they cite nothing.

/** A planner's report. Each step is `{ files, newFiles, after }`, or the path of one file that exists. */
export function planReport(steps, rest = {}) {
  return {
    title: 'Add discounts',
    goal: 'A cart can have a discount.',
    steps: steps.map((step, at) => ({
      title: `Part ${at + 1}`,
      details: `Do part ${at + 1}, with its test.`,
      ...(typeof step === 'string' ? { files: [step] } : step),
    })),
    constraints: ['Totals without a discount stay as they are.'],
    decisions: ['Discounts are whole percents, because prices are whole cents.'],
    criteria: ['Ten percent off 200 is 180.'],
    ...rest,
  };
}

export const SPECIFICATION = {
  title: 'Discounts',
  goal: 'Shoppers can use a discount code.',
  requirements: [
    { text: 'A code lowers the total.', criteria: ['TEN takes 200 to 180.'] },
    { text: 'An unknown code is refused.', criteria: ['NOPE leaves 200.', 'The error names NOPE.'] },
  ],
  outOfScope: ['Gift cards.'],
  assumptions: [],
};

/**
 * An `agent` for these jobs, in any scope, that returns nothing for any other: `planning({ plan })(job) ?? yours(job)`.
 * `others` maps a job's last name (skimmer, explorer-1, planner, gaps-1, reviser, gaps-2, interviewer, specifier) to
 * its report, or to a function of the job.
 */
export function planning({ plan = planReport([{ newFiles: ['src/discount.js'] }]), ...others } = {}) {
  const usual = {
    skimmer: { summary: 'A small shop.', files: [], questions: ['Is there a discount already?'] },
    explorer: { answer: 'There is none.', files: [], evidence: [] },
    planner: plan,
    reviser: plan,
    gaps: { gaps: [] },
    interviewer: { questions: [] },
    specifier: SPECIFICATION,
  };
  return (job) => {
    const name = job.name.split('.').at(-1);
    const answer = others[name] ?? usual[name.replace(/-\d+$/, '')];
    return typeof answer === 'function' ? answer(job) : answer;
  };
}
