import { count } from '../text/count.ts';

export interface ContextSource {
  title: string;
  /** The folder that it governs. Empty for the whole repository. */
  folder: string;
  /** A standard comes from the trusted revision. Background comes from the change's author. */
  kind: 'standard' | 'background';
  text: string;
}

export interface Candidate extends ContextSource {
  /** The largest part of the budget that it may take. */
  share?: number;
}

/** Less than this of a document says too little to be worth reading. */
const SHORTEST_EXCERPT = 200;
const CUT_MARK = '\n[the rest is cut]';

/** Fills the budget tier by tier. In each, sources that fit whole go first, and the others share what is left. */
export function fitBudget(tiers: Candidate[][], budget: number): { sources: ContextSource[]; omitted: string[] } {
  const kept = new Map<Candidate, string>();
  const limitOf = (source: Candidate): number => Math.floor(budget * (source.share ?? 1));
  let left = budget;
  const keep = (source: Candidate, text: string): void => {
    kept.set(source, text);
    left -= text.length;
  };

  for (const tier of tiers) {
    for (const source of tier) if (source.text.length <= Math.min(left, limitOf(source))) keep(source, source.text);
    const tooLong = tier.filter((source) => !kept.has(source)).slice(0, Math.floor(left / SHORTEST_EXCERPT));
    // The most limited first, so that what they cannot use goes to the others.
    tooLong.sort((a, b) => limitOf(a) - limitOf(b));
    for (const [index, source] of tooLong.entries()) {
      const room = Math.min(Math.floor(left / (tooLong.length - index)), limitOf(source));
      if (room >= SHORTEST_EXCERPT) keep(source, excerpt(source.text, room));
    }
  }

  const sources: ContextSource[] = [];
  const omitted: string[] = [];
  for (const source of tiers.flat()) {
    const text = kept.get(source);
    const size = count(source.text.length, 'character');
    if (text === undefined) omitted.push(`${source.title} (${size}, did not fit)`);
    else sources.push({ title: source.title, folder: source.folder, kind: source.kind, text });
    if (text !== undefined && text !== source.text) {
      omitted.push(`${source.title} (cut to ${text.length.toLocaleString('en-US')} of ${size})`);
    }
  }
  return { sources, omitted };
}

/** Ends at a line, unless that would waste most of the room. */
function excerpt(text: string, room: number): string {
  const start = text.slice(0, room - CUT_MARK.length).replace(/[\ud800-\udbff]$/, '');
  const lineEnd = start.lastIndexOf('\n');
  return (lineEnd > start.length / 2 ? start.slice(0, lineEnd) : start) + CUT_MARK;
}
