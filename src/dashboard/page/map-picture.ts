import type { MapResult } from '../../report/map-result.ts';
import { svg } from './dom.ts';

const MOST_FILES = 24;
const MOST_NODES = 40;
const MOST_COLUMNS = 5;
const [WIDTH, HEIGHT, GAP_X, GAP_Y] = [170, 28, 50, 14];

/** What uses what, from left to right: files, or sections where there are many. Nothing where nothing is linked. */
export function mapPicture({ files, edges }: MapResult): SVGElement | false {
  const byFile = files.length <= MOST_FILES;
  const nodeOf = new Map(files.map(({ path, section }) => [path, byFile ? path : section]));
  const pairs = new Map<string, [string, string]>();
  for (const edge of edges) {
    const [from, to] = [nodeOf.get(edge.from), nodeOf.get(edge.to)];
    if (from && to && from !== to) pairs.set(`${from}\n${to}`, [from, to]);
  }
  const linked = new Set([...pairs.values()].flat());
  const nodes = [...new Set(nodeOf.values())].filter((node) => linked.has(node)).slice(0, MOST_NODES);
  const links = [...pairs.values()].filter((pair) => pair.every((node) => nodes.includes(node)));
  if (links.length === 0) return false;

  const column = new Map(nodes.map((node) => [node, 0]));
  // The cap on columns also ends the walk round a cycle.
  for (let pass = 1; pass < MOST_COLUMNS; pass++) {
    const before = new Map(column);
    for (const [from, to] of links) column.set(to, Math.max(column.get(to) ?? 0, (before.get(from) ?? 0) + 1));
  }
  const used = [...new Set(column.values())].sort();
  const heights = used.map(() => 0);
  const places = new Map(
    nodes.map((node) => {
      const at = used.indexOf(column.get(node) ?? 0);
      const row = heights[at] ?? 0;
      heights[at] = row + 1;
      return [node, { x: 1 + at * (WIDTH + GAP_X), y: 1 + row * (HEIGHT + GAP_Y) }];
    }),
  );
  const lines = links.map(([from, to]) => {
    const [a = { x: 0, y: 0 }, b = a] = [places.get(from), places.get(to)];
    const [x1, y1, y2] = [a.x + WIDTH, a.y + HEIGHT / 2, b.y + HEIGHT / 2];
    const [x2, pull] = a.x === b.x ? [x1, GAP_X / 2] : [b.x, -GAP_X / 2];
    return svg('path', {
      d: `M${x1} ${y1}C${x1 + GAP_X / 2} ${y1} ${x2 + pull} ${y2} ${x2} ${y2}`,
      'marker-end': 'url(#tip)',
    });
  });
  const boxes = [...places].map(([node, { x, y }]) => {
    const short = node.length <= 23 ? node : byFile ? `…${node.slice(-22)}` : `${node.slice(0, 22)}…`;
    return svg(
      'g',
      {},
      svg('title', {}, node),
      svg('rect', { x, y, width: WIDTH, height: HEIGHT, rx: 6 }),
      svg('text', { x: x + 8, y: y + 18 }, short),
    );
  });
  const [width, height] = [used.length * (WIDTH + GAP_X), Math.max(...heights) * (HEIGHT + GAP_Y)];
  const tip = svg(
    'marker',
    { id: 'tip', refX: 6, refY: 3, markerWidth: 6, markerHeight: 6, orient: 'auto' },
    svg('polygon', { points: '0,0 6,3 0,6' }),
  );
  return svg(
    'svg',
    { class: 'picture', role: 'img', 'aria-label': 'Dependencies', width, viewBox: `0 0 ${width} ${height}` },
    tip,
    lines,
    boxes,
  );
}
