import { posix } from 'node:path';
import { quoted, type Section } from '../../context/brief.ts';
import { linesWithin } from '../../context/lines-within.ts';
import { type ChangedSymbol, changedSymbols } from '../../context/related/changed-symbols.ts';
import type { Shard } from '../../context/shards.ts';
import { clip } from '../../text/clip.ts';
import { count, listSome } from '../../text/count.ts';
import type { Review } from './review.ts';

/** For one file. Nearly every edit changes a body, so few of those are named. */
const MOST_NAMES = { removed: 30, declaration: 30, body: 4 };

const TASK = [
  'This change was too large for one reader, so it was divided into shards, each with reviewers of its own.',
  'You alone look between them. Look for a caller that still uses an old name, signature, unit or error;',
  'a writer and a reader that now disagree on a format, key or route; and a rename or migration left half done.',
  'Start from what was removed or changed below, search for its uses, and read both ends.',
  'Leave what lies within one shard to its reviewers.',
].join(' ');

/** What the reviewer who looks across the shards gets instead of a diff. Together within one shard's budget. */
export function crossShardSections(review: Review): Section[] {
  const { plan } = review;
  const shards = review.shards();
  const budget = plan.config.review.shard_size;
  const homes = new Map(shards.flatMap((shard, index) => shard.map(({ path }) => [path, index + 1] as const)));
  const split = new Set(shards.flat().flatMap(({ path, part }) => (part ? [path] : [])));
  const label = (path: string): string => `${path} [${split.has(path) ? 'split' : homes.get(path)}]`;
  const edges = [...review.imports()].flatMap(([from, targets]) =>
    targets
      .filter((to) => homes.has(from) && homes.has(to))
      .filter((to) => homes.get(to) !== homes.get(from) || split.has(from) || split.has(to))
      .map((to) => ({ from, to })),
  );
  const imported = new Set(edges.map(({ to }) => to));
  const importedFirst = [...new Set([...imported, ...homes.keys()])];
  const list = (introduction: string, lines: string[], share: number): string =>
    quoted(introduction, linesWithin(lines, budget * share).join('\n'));
  const eachShard = Math.max(80, Math.floor(budget / 4 / shards.length) - 1);
  return [
    ['Your task', TASK],
    [
      'The shards',
      list(
        'The number of each, and what it holds.',
        shards.map((shard, index) => describeShard(shard, index + 1, eachShard)),
        1 / 4,
      ),
    ],
    [
      'Imports between shards',
      list(
        "A file's shard is in brackets.",
        edges.map(({ from, to }) => `${label(from)} imports ${label(to)}`),
        1 / 4,
      ),
    ],
    [
      'Changed definitions',
      list(
        `The riskiest come first. \`git diff ${plan.target.base.slice(0, 12)} ${plan.target.head.slice(0, 12)} -- <path>\` gives a file's whole change.`,
        definitionLines(review, importedFirst, label),
        1 / 2,
      ),
    ],
  ];
}

/** By its files where there is room, and else by its folders. */
function describeShard(shard: Shard, number: number, room: number): string {
  const names = shard.map(({ path, part }) => (part ? `${path} (part ${part.number} of ${part.of})` : path));
  const full = `${number}: ${names.join(', ')}`;
  if (full.length <= room) return full;
  const folders = [...new Set(shard.map(({ path }) => `${posix.dirname(path)}/`))];
  return clip(`${number}: ${count(shard.length, 'file')} in ${listSome(folders)}`, room);
}

/** What can break another file goes first, so that it is the last to be cut. */
function definitionLines({ code }: Review, paths: string[], label: (path: string) => string): string[] {
  const files = code.changesOf(paths);
  const moved = files.flatMap(({ path, oldPath, status }) => {
    if (status === 'renamed') return [`${label(path)} was ${oldPath}`];
    return status === 'deleted' ? [`${label(path)} was deleted`] : [];
  });
  const edited = code
    .sourcesOf(files.filter(({ status }) => status !== 'added'))
    .map((source) => ({ path: source.file.path, symbols: changedSymbols(source) }));
  const linesOf = (kind: ChangedSymbol['change'], verb: string): string[] =>
    edited.flatMap(({ path, symbols }) => {
      const names = symbols
        .filter(({ change }) => change === kind)
        .map(({ name, successor }) => (successor ? `${name} (now ${successor})` : name));
      return names.length > 0 ? [`${label(path)} ${verb} ${listSome(names, MOST_NAMES[kind])}`] : [];
    });
  return [
    ...linesOf('removed', 'removes'),
    ...linesOf('declaration', 'changes the declaration of'),
    ...moved,
    ...linesOf('body', 'changes the body of'),
  ];
}
