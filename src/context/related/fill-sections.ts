import { count } from '../../text/count.ts';
import { fence } from '../../text/fence.ts';

export interface Section {
  heading: string;
  introduction: string;
  /** What the closing note calls its entries. */
  noun: string;
  /** The part of the budget that it may take before the later sections have had theirs. */
  share: number;
  /** Entries of several lines are parted by a blank one. */
  separator: string;
  /** The entries of each file, best first. They are drawn one at a time, so work for one that cannot fit is spared. */
  queues: Iterable<string>[];
}

interface Queue {
  entries: Iterator<string>;
  /** Drawn, but not yet placed. */
  waiting?: string;
  taken: string[];
  done: boolean;
  skipped: boolean;
}

/** With less room than this, no further entry is worked out. */
const LEAST_ROOM = 80;
/** A section is full when the entries of this many files in a row did not fit. */
const MOST_MISSES = 3;

/** Markdown of at most `budget` characters. Files take turns, and a closing note says what did not fit, and `untried`. */
export function fillSections(sections: readonly Section[], budget: number, untried: readonly string[]): string {
  const noteOn = (counts: readonly (readonly [noun: string, files: number])[]): string => {
    const cut = counts.filter(([, files]) => files > 0).map(([noun, files]) => `${noun} (${count(files, 'file')})`);
    const parts = [...cut, ...untried];
    return parts.length === 0 ? '' : `Left out for lack of room: ${parts.join(', ')}.`;
  };
  const drafts = sections.filter(({ queues }) => queues.length > 0).map((section) => new Draft(section));
  const room = budget - noteOn(drafts.map(({ section }) => [section.noun, section.queues.length])).length;
  const free = (): number => room - drafts.reduce((sum, draft) => sum + draft.size, 0);
  for (const draft of drafts) draft.fill(Math.min(free(), room * draft.section.share), false);
  for (const draft of drafts) draft.fill(draft.size + free(), true);
  const note = noteOn(drafts.map((draft) => [draft.section.noun, draft.unfinished()]));
  const text = [...drafts.map((draft) => draft.text()), note].filter(Boolean).join('\n\n');
  return text.length <= budget ? text : '';
}

class Draft {
  /** Of its text and the blank line after it. */
  size = 0;
  private body = 0;
  private marks = 3;
  private readonly queues: Queue[];

  constructor(readonly section: Section) {
    this.queues = section.queues.map((entries) => ({
      entries: entries[Symbol.iterator](),
      taken: [],
      done: false,
      skipped: false,
    }));
  }

  /** Grows to at most `limit`. On the `last` pass an entry that is too large gives way to the next. */
  fill(limit: number, last: boolean): void {
    let misses = 0;
    // Files that have had least go first, so that a second pass takes up where the first stopped.
    const turns = this.queues.filter(({ done }) => !done).sort((a, b) => a.taken.length - b.taken.length);
    for (const queue of turns) {
      if (misses >= MOST_MISSES || limit - this.sizeWith('').size < (queue.waiting ? 1 : LEAST_ROOM)) return;
      const entry = this.peek(queue);
      if (entry === undefined) continue;
      const grown = this.sizeWith(entry);
      const fits = grown.size <= limit;
      misses = fits ? 0 : misses + 1;
      if (!fits && !last) continue;
      if (fits) {
        ({ size: this.size, body: this.body, marks: this.marks } = grown);
        queue.taken.push(entry);
      } else queue.skipped = true;
      queue.waiting = undefined;
      turns.push(queue);
    }
  }

  /** How many files have more to show. One that was never started is taken to have. */
  unfinished(): number {
    const hasMore = (queue: Queue): boolean => (queue.taken.length > 0 ? this.peek(queue) !== undefined : !queue.done);
    return this.queues.filter((queue) => queue.skipped || hasMore(queue)).length;
  }

  text(): string {
    const entries = this.queues.flatMap(({ taken }) => taken);
    return entries.length === 0 ? '' : this.opening() + fence(entries.join(this.section.separator), 'text');
  }

  private peek(queue: Queue): string | undefined {
    queue.waiting ??= queue.entries.next().value as string | undefined;
    queue.done = queue.waiting === undefined;
    return queue.waiting;
  }

  private opening(): string {
    return `### ${this.section.heading}\n\n${this.section.introduction}\n\n`;
  }

  private sizeWith(entry: string): { size: number; body: number; marks: number } {
    const marks = Math.max(this.marks, fence(entry).indexOf('\n'));
    const body = this.body + entry.length + this.section.separator.length;
    return { size: this.opening().length + body + marks * 2 + 'text\n\n\n'.length, body, marks };
  }
}
