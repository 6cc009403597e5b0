import type { FileDiff } from '../api.ts';
import { h } from './dom.ts';
import { highlight } from './highlight.ts';

export interface Note {
  side: 'new' | 'old';
  line: number;
  element: HTMLElement;
}

/** With `near`, only the lines that close to a note. A note with no line to stand under comes last. */
export function diffView({ path, hunks, note }: FileDiff, notes: readonly Note[] = [], near?: number): HTMLElement {
  const unplaced = new Set(notes);
  const parts = hunks.flatMap((hunk) => {
    let [before, after] = [hunk.oldStart, hunk.newStart];
    const rows = hunk.lines.map((text) => {
      const [old, now] = [text[0] === '+' ? null : before++, text[0] === '-' ? null : after++];
      return { text, old, now, own: notes.filter(({ side, line }) => line === (side === 'old' ? old : now)) };
    });
    const noted = rows.flatMap(({ own }, at) => (own.length > 0 ? [at] : []));
    const shown = rows.map((_, at) => near === undefined || noted.some((each) => Math.abs(each - at) <= near));
    if (!shown.includes(true)) return [];
    const code = highlight(
      path,
      hunk.lines.map((text) => text.slice(1)),
    );
    return rows.flatMap(({ text, old, now, own }, at) => {
      if (!shown[at]) return [];
      for (const each of own) unplaced.delete(each);
      const kind = text[0] === '+' ? 'added' : text[0] === '-' ? 'removed' : '';
      return [
        !shown[at - 1] && h('div', { class: 'hunk' }, `@@ ${hunk.heading}`),
        h(
          'div',
          { class: `line ${kind}` },
          h('i', {}, old),
          h('i', {}, now),
          h('b', {}, text[0]),
          h('span', {}, code[at]),
        ),
        ...own.map(({ element }) => element),
      ];
    });
  });
  return h(
    'div',
    { class: 'diff' },
    parts,
    note && h('div', { class: 'hunk' }, note),
    [...unplaced].map(({ element }) => element),
  );
}
