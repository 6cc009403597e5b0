// People edit the backlog too, so it is never rendered again: lines are added to it, and boxes are ticked.
// Each item ends in a hidden key. A hidden index keeps the fingerprints, so that a deleted item is not added back.
import { safeCode, safeLine } from '../../github/safe-text.ts';
import type { Fingerprint } from './fingerprint.ts';
import type { Debt } from './gather-debt.ts';

/** Model text never starts a line, and never follows an item's key, so it can forge neither. */
const INDEX = /^<!-- muster:debt-index((?: [0-9a-f.]+)*) -->/m;
const ITEM = /^(\s*[-*+] \[)([ xX])(\] .*)<!-- muster:debt ([0-9a-f]+)(?: fixed ([0-9a-f]+))? -->/;
const INTRO =
  'Deferred and pre-existing findings from code review. `muster debt --post` adds new ones and ticks off those that were fixed. It keeps your edits and ticks.';

export interface Entry {
  print: Fingerprint;
  /** Missing when someone has deleted its line. `fixedBy` is the key of the finding for which Muster ticked it. */
  item?: { ticked: boolean; fixedBy: string | undefined };
}

export function isBacklog(body: string): boolean {
  return INDEX.test(body) || body.split('\n').some((line) => ITEM.test(line));
}

export function emptyBacklog(previous: number | undefined): string {
  return previous === undefined ? INTRO : `${INTRO}\n\nContinued from #${previous}.`;
}

export function entriesOf(body: string): Entry[] {
  const entries = new Map<string, Entry>();
  for (const token of INDEX.exec(body)?.[1]?.split(' ').filter(Boolean) ?? []) {
    const [key = '', path = '', title = '', ...lines] = token.split('.');
    entries.set(key, { print: { key, path, title, lines, words: '' } });
  }
  for (const line of body.split('\n')) {
    const [, , box, text = '', key, fixedBy] = ITEM.exec(line) ?? [];
    if (key === undefined) continue;
    const print = entries.get(key)?.print ?? { key, path: '', title: '', lines: [] };
    // The place and the tags say nothing about which defect it is.
    const words = text.replace(/ \(`.*?\)(?=:)/, '');
    entries.set(key, { print: { ...print, words }, item: { ticked: box !== ' ', fixedBy } });
  }
  return [...entries.values()];
}

/** Adds an item after the last one, and after any notes that are indented under that. */
export function withItem(body: string, { finding, print }: Debt): string {
  const { key, path, title, lines: hashes } = print;
  const deferred = finding.status === 'deferred';
  const facts = `${safeCode(`${finding.path}:${finding.line}`, 200)}, ${finding.severity}, ${deferred ? 'deferred' : 'pre-existing'}`;
  const reason = deferred && finding.reason ? ` _Deferred:_ ${safeLine(finding.reason, 200)}` : '';
  const item = `- [ ] ${safeLine(finding.title, 150)} (${facts}): ${safeLine(finding.why, 300)}${reason} <!-- muster:debt ${key} -->`;

  const indexed = INDEX.test(body) ? body : `${body.trimEnd()}\n\n<!-- muster:debt-index -->`;
  const token = [key, path, title, ...hashes].join('.');
  const lines = indexed.replace(INDEX, (_, known: string) => `<!-- muster:debt-index${known} ${token} -->`).split('\n');
  let after = lines.findLastIndex((line) => ITEM.test(line)) + 1;
  if (after === 0) {
    const index = lines.findIndex((line) => INDEX.test(line));
    return lines.toSpliced(index, 0, item, '').join('\n');
  }
  while (/^[ \t]+\S/.test(lines[after] ?? '')) after++;
  return lines.toSpliced(after, 0, item).join('\n');
}

/** Ticks an item for the fixed finding with that key, or with null clears the tick. */
export function withTick(body: string, key: string, fixedBy: string | null): string {
  const retick = (whole: string, start: string, _box: string, text: string, own: string): string =>
    own === key
      ? `${start}${fixedBy ? 'x' : ' '}${text}<!-- muster:debt ${key}${fixedBy ? ` fixed ${fixedBy}` : ''} -->`
      : whole;
  return body
    .split('\n')
    .map((line) => line.replace(ITEM, retick))
    .join('\n');
}

export function withLinkTo(body: string, next: number): string {
  return new RegExp(`#${next}\\b`).test(body) ? body : `${body.trimEnd()}\n\nContinued in #${next}.`;
}
