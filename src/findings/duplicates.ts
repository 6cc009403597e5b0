import { groupBy } from '../group-by.ts';
import { averageLinkage } from './average-linkage.ts';
import { defectKinds } from './defect-kinds.ts';
import { gather } from './gather.ts';
import { dot, type Vector } from './terms.ts';
import { tfIdf } from './tf-idf.ts';

interface Report {
  reviewer: string;
  path: string | null;
  line: number | null;
  text: string;
}

interface Meaning {
  words: Vector;
  kinds: Vector;
}

interface Entry<T extends Report = Report> extends Meaning {
  item: T;
}

/** From this `similarity`, two texts about the same code are one finding reworded. */
export const REWORDED_FROM = 0.3;

/** The mean cosine from which groups merge when their lines are unknown, in a large batch. */
const MERGE_FROM = 0.14;
/** Divided by the batch's size and added to that: few texts cannot show which words the whole change shares. */
const SMALL_BATCH_DOUBT = 0.6;
/** What one reviewer says twice is two defects, unless the words are this close. */
const REPEATED_FROM = 0.85;
/** The share of `similarity` that rests on naming the same kind of defect, when both texts name one. */
const KIND_SHARE = 0.4;
/** Reports further apart than this many lines are never one defect. */
const FAR_LINES = 15;
/** A shared kind stops speaking for a merge at this distance: two lines may well have the same kind of defect. */
const KIND_REACH_LINES = 4;
/** Each line between two reports asks for this much more similarity. */
const COST_PER_LINE = 0.02;

/**
 * Groups the reports of each defect. Every item is in exactly one group, and neither the groups nor their
 * order depend on the order of `items`. A wrong merge hides a defect, so doubt keeps reports apart.
 */
export function groupDuplicates<T extends Report>(items: readonly T[]): T[][] {
  const sorted = items.toSorted(compare);
  const vectors = tfIdf(sorted.map(({ text }) => text));
  const entries = sorted.map((item, at) => ({
    item,
    words: vectors[at] ?? new Map(),
    kinds: defectKinds(item.text),
    at,
  }));
  const unplacedFrom = MERGE_FROM + SMALL_BATCH_DOUBT / items.length;
  const score = (a: Entry, b: Entry): number => affinity(a, b, unplacedFrom);
  // Only reports without a line are moved afterwards: a line is better evidence than a group's size.
  const unplaced = entries.filter(({ item }) => item.path === null || item.line === null);
  const linked = byFile(entries).flatMap((batch) => averageLinkage(batch, score));
  return gather(linked, unplaced, score)
    .map((group) => group.toSorted((a, b) => a.at - b.at))
    .sort(([a], [b]) => (a?.at ?? 0) - (b?.at ?? 0))
    .map((group) => group.map(({ item }) => item));
}

/** How alike two findings about the same code are, from 0 to 1. Compare it with `REWORDED_FROM`. */
export function similarity(a: string, b: string): number {
  if (a === b) return 1;
  const [first = new Map(), second = new Map()] = tfIdf([a, b]);
  return Math.min(1, likeness({ words: first, kinds: defectKinds(a) }, { words: second, kinds: defectKinds(b) }));
}

/**
 * Findings about the same code share its names whatever their defects, and may share little else even when
 * the defect is one. So there, the kind of defect counts beside the words, for and against.
 */
function likeness(a: Meaning, b: Meaning, lines = 0): number {
  const words = dot(a.words, b.words);
  if (a.kinds.size === 0 || b.kinds.size === 0) return words;
  const shift = KIND_SHARE * (dot(a.kinds, b.kinds) - words);
  return words + (shift > 0 ? shift * Math.max(0, 1 - lines / KIND_REACH_LINES) : shift);
}

/** How far a pair is above what merging asks of it, or -Infinity when it must stay apart. */
function affinity(a: Entry, b: Entry, unplacedFrom: number): number {
  const [one, other] = [a.item, b.item];
  const samePlace = one.path === other.path && one.line === other.line;
  if (samePlace && one.text === other.text) return 1;
  if (one.reviewer === other.reviewer && !(samePlace && dot(a.words, b.words) >= REPEATED_FROM)) return -Infinity;
  if (one.path !== null && other.path !== null) {
    if (one.path !== other.path) return -Infinity;
    if (one.line !== null && other.line !== null) {
      const lines = Math.abs(one.line - other.line);
      return lines > FAR_LINES ? -Infinity : likeness(a, b, lines) - REWORDED_FROM - lines * COST_PER_LINE;
    }
  }
  return dot(a.words, b.words) - unplacedFrom;
}

/** Files never mix, so each is grouped alone, unless a report without a path might belong to any of them. */
function byFile<E extends Entry>(entries: readonly E[]): (readonly E[])[] {
  const files = groupBy(entries, ({ item }) => item.path);
  return files.has(null) ? [entries] : [...files.values()];
}

function compare(a: Report, b: Report): number {
  const order = (x: string, y: string): number => (x < y ? -1 : x > y ? 1 : 0);
  return (
    order(a.path ?? '', b.path ?? '') ||
    (a.line ?? -1) - (b.line ?? -1) ||
    order(a.text, b.text) ||
    order(a.reviewer, b.reviewer)
  );
}
