import { clip } from '../text/clip.ts';
import { count } from '../text/count.ts';
import { oneLine } from '../text/printable.ts';
import type { MapEdge } from './map-result.ts';
import { blocks } from './markdown.ts';

const MOST_EDGES = 30;

/** The flow that touches these files, as Mermaid. Nothing where there is none. */
export function flowDiagram(paths: readonly string[], all: readonly MapEdge[]): string {
  const own = new Set(paths);
  const inside = ({ from, to }: MapEdge): number => Number(own.has(from)) + Number(own.has(to));
  const edges = all.filter((edge) => inside(edge) > 0).sort((a, b) => inside(b) - inside(a));
  const drawn = edges.slice(0, MOST_EDGES);
  if (drawn.length === 0) return '';
  const nodes = [...new Set(drawn.flatMap(({ from, to }) => [from, to]))];
  const lines = [
    ...nodes.map((path, at) => (own.has(path) ? `n${at}["${label(path)}"]` : `n${at}(["${label(path)}"])`)),
    ...drawn.map(({ from, to, label: text, confidence }) => {
      const arrow = (confidence === 'low' ? '-.->' : '-->') + (text.trim() ? `|"${label(clip(text, 50))}"|` : '');
      return `n${nodes.indexOf(from)} ${arrow} n${nodes.indexOf(to)}`;
    }),
  ];
  const rest = edges.length - drawn.length;
  return blocks(
    ['```mermaid', 'flowchart LR', ...lines.map((line) => `  ${line}`), '```'].join('\n'),
    rest > 0 ? `flow-analysis.md has ${count(rest, 'more link')}.` : '',
  );
}

/** Mermaid's own entities, so that no name can end its quotes. */
function label(text: string): string {
  return oneLine(text).replace(/[^\p{L}\p{N} ./_,:-]/gu, (mark) => `#${mark.codePointAt(0)};`);
}
