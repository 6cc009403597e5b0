import { UNKNOWN } from '../paths.ts';

const RUNS = /^-(exec|ok)(dir)?$/;
const NARROWS =
  /^-(i?name|i?path|i?wholename|i?regex|i?lname|[acm](time|min)|newer\w*|size|user|group|perm|inum|samefile)$/;
const TAKES_VALUE = /^-(type|xtype|m(ax|in)depth|printf|fprint0?|regextype)$/;

interface Search {
  matches: string[];
  deletes: boolean;
  commands: string[][];
}

/** Where a `find` looks, as paths that stand for what it matches, and what it does with them. */
export function readFind(args: readonly string[]): Search {
  const words = args.slice(
    Math.max(
      0,
      args.findIndex((arg) => !/^-([HLPEx]|O\d)$/.test(arg)),
    ),
  );
  const end = words.findIndex((word) => /^[-(!]/.test(word));
  const starts = end < 0 ? words : words.slice(0, end);
  const search: Search = { matches: [], deletes: false, commands: [] };
  let match = '*';
  for (let at = starts.length; at < words.length; at++) {
    const word = words[at] as string;
    // A test that comes after the action does not limit it.
    const limits = !search.deletes && search.commands.length === 0;
    if (RUNS.test(word)) {
      const length = words.slice(at + 1).findIndex((each) => each === ';' || each === '+');
      search.commands.push(words.slice(at + 1, length < 0 ? undefined : at + 1 + length));
      at += length < 0 ? words.length : length + 1;
    } else if (NARROWS.test(word)) {
      const value = words[++at];
      const negated = words[at - 2] === '!' || words[at - 2] === '-not';
      if (limits && !negated && value !== '*' && match === '*')
        match = value === '.git' && !words.includes('-prune') ? '.git' : UNKNOWN;
    } else if (TAKES_VALUE.test(word)) {
      if (limits && words[++at] === 'l') match = UNKNOWN;
    } else if (word === '-empty' && limits) match = UNKNOWN;
    else if (word === '-delete') search.deletes = true;
  }
  search.matches = (starts.length > 0 ? starts : ['.']).map((start) => `${start}/${match}`);
  return search;
}
