import type { Language } from '../../context/language.ts';
import { squash } from '../squash.ts';
import type { Hit, Passage, Row } from './passage.ts';

/** Skips that hold always. One with a condition, such as `skipIf`, is a test's ordinary set-up. */
const SKIPS: Partial<Record<Language, RegExp>> = {
  javascript:
    /(?<![\w$.])(?:describe|it|test|context|suite|specify)(?:\.\w+){0,2}\.(?:skip|fixme)(?:\.each\b|\((?:["'`]|$))|^x(?:it|describe|test|context)(?:\((?:["'`]|$)|\.each\b)/,
  python: /^(?:@|pytestmark = )(?:pytest\.mark\.|mark\.|unittest\.)?skip\b|^(?:pytest\.skip|self\.skipTest)\(/,
  go: /^(?:[tb]|\w+\.T\(\))\.Skip(?:f|Now)?\(|^[XP](?:Describe|Context|It)\(["`]/,
  java: /^(?:@Test )?@(?:[\w.]+\.)?(?:Disabled|Ignore)\b|^@Test ?\(.*\benabled ?= ?false/,
  keyword: /^@(?:Disabled|Ignore)\b/,
  rust: /^#\[ignore\b/,
  ruby: /^(?:x(?:it|describe|context|specify|scenario)[ (]+["'A-Z]|skip(?:$|[ (]+["'])(?!.*\b(?:if|unless)\b)|(?:it|describe|context)\b.*, *(?::skip\b|skip: (?:true|["'])))/,
  php: /^(?:\$this->|self::|static::)markTestSkipped\(|^\}\)->skip\((?:\)|["'])/,
};
/** Whatever a pattern above matches holds one of these. */
export const SKIP_CLUE =
  /[sS]kip|fixme|x(?:it|describe|test|context|specify|scenario)|[XP](?:Describe|Context|It)|Disabled|[Ii]gnore|enabled/;
const CONDITION = /^(?:\} ?)?(?:if|unless|else|elif|elsif|elseif|except|catch|rescue|case|when|default)\b/;
/** How many rows to search for the test or the condition that a skip belongs to. */
const REACH = 12;

interface Skip {
  passage: Passage;
  row: Row;
  /** The same for one skipped test wherever it moves. */
  key: string;
}

/** The tests that a change skips, by passage, without those that were skipped before and only moved or were reworded. */
export function findNewSkips(after: Passage[], before: () => Passage[]): Map<Passage, Hit[]> {
  const hits = new Map<Passage, Hit[]>();
  const added = after.flatMap(skipsOf);
  if (added.length === 0) return hits;

  const old = before();
  const deleted = new Map<string, Skip[]>();
  for (const skip of old.flatMap(skipsOf)) append(deleted, skip.key, skip);
  const unmoved = added.filter(({ key }) => !deleted.get(key)?.pop());

  const editOf = ({ passage, row }: Skip): string => `${passage.hunk.newStart} ${row.edit} ${passage.path}`;
  const replaced = new Map<string, Skip[]>();
  for (const skip of [...deleted.values()].flat()) append(replaced, editOf(skip), skip);
  const oldTitles = new Set(old.flatMap(({ rows }) => rows.filter((row) => row.changed).map(titleOf)));

  for (const skip of unmoved) {
    const title = titleOf(skip.row);
    const ranBefore = title !== undefined && oldTitles.has(title);
    if (!ranBefore && replaced.get(editOf(skip))?.pop()) continue;
    append(hits, skip.passage, {
      row: skip.row,
      reviewer: 'check:skipped-test',
      severity: 'medium',
      confidence: 90,
      title: 'Test is newly skipped',
      why: 'The test does not run, so what it covers can break while the suite passes.',
      fix: 'Make the test pass and remove the skip, or delete the test if it no longer applies.',
    });
  }
  return hits;
}

function skipsOf(passage: Passage): Skip[] {
  const { language, path, rows } = passage;
  const pattern = SKIPS[language];
  // Outside tests, `skip` is any method's name and `@Ignore` marks a field.
  if (!pattern || (['ruby', 'java', 'keyword'].includes(language) && !/test|spec/i.test(path))) return [];
  return rows.flatMap((row, index): Skip[] => {
    const code = row.code.trim().slice(0, 500);
    if (!row.changed || !pattern.test(code)) return [];
    const title = titleOf(row);
    if (title !== undefined) return [{ passage, row, key: title }];
    const annotates = /^[@#]/.test(code);
    const indent = row.code.search(/\S/);
    const owner = annotates
      ? rows.slice(index + 1, index + REACH).find((below) => /^\s*[a-z]/.test(below.code))
      : rows.slice(Math.max(0, index - REACH), index).findLast(({ code }) => /\S/.test(code.slice(0, indent)));
    if (!annotates && CONDITION.test(owner?.code.trim() ?? '')) return [];
    return [{ passage, row, key: squash(row.text + (owner?.text ?? '')) }];
  });
}

function titleOf({ text }: Row): string | undefined {
  return /^\s*x?(?:it|test|describe|context|suite|specify|scenario)[.\w]*[ (]+(["'`])(.{1,300}?)\1/.exec(text)?.[2];
}

function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
