// Scripted councillors. Use as `councilReply(job, ...) ?? yourOwnReply(job)`.
import { FIRST_ITEM } from './broken-shop.ts';

/** What the scripted councillor with this lens proposes. The winner's words reach the next attempt's brief. */
export function changeBy(lens) {
  return `Start the loop at the first item (variant ${Buffer.from(lens).toString('hex').slice(0, 8)}).`;
}

/** The proposals on a ballot, in the order shown. */
export function proposalsIn(brief) {
  return [...brief.matchAll(/^## Proposal (\w)$[\s\S]*?^Change: (.*)$/gm)].map(([, letter, change]) => ({
    letter,
    change,
  }));
}

/** Nothing for a job that is not the council's. `evidence` must quote a line that is on disk when the council sits. */
export function councilReply(job, { evidence = FIRST_ITEM, winner = 'systems-thinker' } = {}) {
  const [, stage, lens] = /(?:^|\.)(diagnosis|ballot)-([a-z-]+)$/.exec(job.name) ?? [];
  if (stage === undefined) return undefined;
  if (stage === 'diagnosis') {
    const { path, line, quote } = evidence;
    return { cause: 'The loop leaves out an item.', change: changeBy(lens), evidence: [{ path, line, quote }] };
  }
  const wins = ({ change }) => Number(change === changeBy(winner));
  const ranked = proposalsIn(job.text).sort((a, b) => wins(b) - wins(a));
  return { ranking: ranked.map(({ letter }) => letter) };
}
