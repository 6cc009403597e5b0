/** The summary of one part of a run, whose next step the run has taken itself. */
export function withoutNextStep(summary: string): string {
  return summary.replace(/\s*\bNext: .*/g, '');
}
