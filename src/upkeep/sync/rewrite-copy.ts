import { sep } from 'node:path';

/** The fields whose text is an id, a job's id or a list of ids. */
const ID_FIELDS = new Set('id run firstRun related finding findings job jobs taken fixed remaining'.split(' '));
/** The fields whose text may be a path on this machine, and those whose sentences may name one or an id. */
const PATH_FIELDS = new Set('lane worktree home folder report path root value'.split(' '));
const PROSE_FIELDS = new Set(['summary', 'reason']);

function mapTexts<T>(value: T, change: (text: string, field: string) => string, field = 'value'): T {
  if (typeof value === 'string') return change(value, field) as T;
  if (Array.isArray(value)) return value.map((item) => mapTexts(item, change, field)) as T;
  if (value === null || typeof value !== 'object') return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapTexts(item, change, key)])) as T;
}

/** The value with each id in `ids` replaced. Quoted code is left alone: `f1` may be a function there. */
export function withIds<T>(value: T, ids: ReadonlyMap<string, string>): T {
  if (ids.size === 0) return value;
  const swap = (id: string): string => ids.get(id) ?? id;
  return mapTexts(value, (text, field) => (ID_FIELDS.has(field) ? text.replace(/^[rf]\d+(?=$|\.)/, swap) : text));
}

/** For a text that Muster wrote itself. An id within a path stays. */
export function withIdsInProse(text: string, ids: ReadonlyMap<string, string>): string {
  return text.replace(/(?<![\w/\\.-])[rf]\d+(?![\w/\\(-]|\.\w)/g, (id) => ids.get(id) ?? id);
}

/** The value with each path in a worktree that has moved brought to where that is now. */
export function withRoots<T>(value: T, moves: ReadonlyMap<string, string>): T {
  if (moves.size === 0) return value;
  const longestFirst = [...moves].sort(([a], [b]) => b.length - a.length);
  return mapTexts(value, (text, field) => {
    if (PROSE_FIELDS.has(field)) {
      const move = longestFirst.find(([from]) => text.includes(from + sep));
      return move ? text.split(move[0] + sep).join(move[1] + sep) : text;
    }
    const move = PATH_FIELDS.has(field) && longestFirst.find(([from]) => `${text}${sep}`.startsWith(from + sep));
    return move ? move[1] + text.slice(move[0].length) : text;
  });
}
