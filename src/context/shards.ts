import { posix } from 'node:path';
import type { ChangedFile } from '../git/changed-file.ts';
import { renderDiff } from './brief-code.ts';
import { diffSize, maskedFile, type Part, splitFile } from './file-parts.ts';
import { fileRole } from './file-role.ts';

/** A file, or one part of a file that no shard could hold. */
export interface Piece {
  path: string;
  /** Characters of rendered diff, at most. */
  size: number;
  part?: Part & { number: number; of: number };
}

/** What one reviewer reads. It has at most one piece of any file. */
export type Shard = Piece[];

type Link = [string, string];

interface Cluster {
  pieces: Piece[];
  size: number;
}

/** A file that more changed files import than this says little about which of them belong together. */
const HUB = 8;
/** How many of the latest shards a cluster may fill up. More would pack tighter, and scatter folders. */
const LOOK_BACK = 3;

/** Divides a change so that related files stay together. `imports` is called only if one shard is too small. */
export function makeShards(
  files: readonly ChangedFile[],
  budget: number,
  imports: () => ReadonlyMap<string, readonly string[]>,
): Shard[] {
  const room = budget - renderDiff([]).length;
  const sized = files.map((file) => ({ file, whole: { path: file.path, size: diffSize(file) } }));
  const wholes = sized.map(({ whole }) => whole);
  // Sizes err on the high side, so near the limit the text itself decides.
  if (sizeOf(wholes) <= room || (sizeOf(wholes) <= 2 * room && renderDiff(files).length <= budget)) return [wholes];

  // A split file's last part stands for it among its relatives. The others are shards by themselves.
  const leading = new Map<string, Piece[]>();
  const clusters = new Map<string, Cluster>();
  for (const { file, whole } of sized) {
    const pieces = whole.size > room ? piecesOf(file, room) : [];
    const last = pieces.pop() ?? whole;
    leading.set(file.path, pieces);
    clusters.set(file.path, { pieces: [last], size: last.size });
  }
  const paths = [...clusters.keys()].sort(byFolder);
  for (const link of linksAmong(paths, imports())) join(clusters, link, room);

  // A cluster lies where its code does, not where its tests do.
  const tests = new Set(paths.filter((path) => fileRole(path) === 'test'));
  const places = [...paths.filter((path) => !tests.has(path)), ...tests];
  const ordered = new Set(places.flatMap((path) => clusters.get(path) ?? []));
  return pack(ordered, room).flatMap(({ pieces }) => [
    ...pieces.flatMap(({ path }) => leading.get(path) ?? []).map((piece) => [piece]),
    pieces.sort((a, b) => byFolder(a.path, b.path)),
  ]);
}

export function sizeOf(pieces: readonly Piece[]): number {
  return pieces.reduce((sum, { size }) => sum + size, 0);
}

function piecesOf(file: ChangedFile, room: number): Piece[] {
  const parts = splitFile(maskedFile(file), room);
  return parts.map(({ part, size }, index) => ({
    path: file.path,
    size,
    part: { ...part, number: index + 1, of: parts.length },
  }));
}

function byFolder(a: string, b: string): number {
  const [left, right] = [a.slice(0, a.lastIndexOf('/') + 1), b.slice(0, b.lastIndexOf('/') + 1)];
  return (left === right ? a < b : left < right) ? -1 : 1;
}

/** Pairs of files that belong together, the closest first. */
function linksAmong(paths: readonly string[], imports: ReadonlyMap<string, readonly string[]>): Link[] {
  const changed = new Set(paths);
  const edges = paths.flatMap((from) =>
    (imports.get(from) ?? []).filter((to) => changed.has(to)).map((to): Link => [from, to]),
  );
  const importers = new Map<string, number>();
  for (const [, to] of edges) importers.set(to, (importers.get(to) ?? 0) + 1);
  const isLocal = ([from, to]: Link): boolean => posix.dirname(from) === posix.dirname(to);
  const close = edges.filter(([, to]) => (importers.get(to) ?? 0) <= HUB);
  const neighbours = paths.map((path, index): Link => [paths[index - 1] ?? path, path]).filter(isLocal);
  return [...testLinks(paths, imports), ...close.filter(isLocal), ...close, ...neighbours, ...edges];
}

/** A test's subject has its name. Of several such, it is the one imported, or else the one in a like-named folder. */
function testLinks(paths: readonly string[], imports: ReadonlyMap<string, readonly string[]>): Link[] {
  const stem = (path: string): string =>
    posix
      .basename(path)
      .replace(/\..*/, '')
      .replace(/^test_|[_-](?:tests?|spec)$|(?<=.)(?:Tests?|Spec|IT)$/, '');
  const keys = (path: string): string[] => [
    `${posix.dirname(path)}//${stem(path)}`,
    `${posix.basename(posix.dirname(path))}/${stem(path)}`,
    stem(path),
  ];
  const tests = paths.filter((path) => fileRole(path) === 'test');
  if (tests.length === 0) return [];
  const code = new Set(paths.filter((path) => fileRole(path) === 'code'));
  const subjects = new Map([...code].flatMap((path) => keys(path).map((key): Link => [key, path])));
  return tests.flatMap((test): Link[] => {
    const imported = imports.get(test)?.find((path) => code.has(path) && stem(path) === stem(test));
    const subject = imported ?? keys(test).flatMap((key) => subjects.get(key) ?? [])[0];
    return subject ? [[test, subject]] : [];
  });
}

function join(clusters: Map<string, Cluster>, [one, other]: Link, room: number): void {
  const [a, b] = [clusters.get(one), clusters.get(other)];
  if (!a || !b || a === b || a.size + b.size > room) return;
  const [small, large] = a.pieces.length < b.pieces.length ? [a, b] : [b, a];
  large.size += small.size;
  for (const piece of small.pieces) {
    large.pieces.push(piece);
    clusters.set(piece.path, large);
  }
}

function pack(clusters: Iterable<Cluster>, room: number): Cluster[] {
  const packed: Cluster[] = [];
  for (const cluster of clusters) {
    const host = packed.slice(-LOOK_BACK).findLast(({ size }) => size + cluster.size <= room);
    if (!host) packed.push(cluster);
    else {
      host.size += cluster.size;
      for (const piece of cluster.pieces) host.pieces.push(piece);
    }
  }
  return packed;
}
