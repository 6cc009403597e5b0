import type { ListedIssue } from '../../github/issues.ts';
import { type Entry, emptyBacklog, entriesOf, withItem, withLinkTo, withTick } from './backlog-text.ts';
import { sameness } from './fingerprint.ts';
import type { Debt } from './gather-debt.ts';

export const BACKLOG_TITLE = 'Tech Debt Backlog';
const GITHUB_LIMIT = 65_536;
/** The rest is room for ticks and for people's notes. */
const FULL_FROM = 55_000;

export interface Write {
  /** Null for a new issue. */
  number: number | null;
  title: string;
  body: string;
  /** The ids of the findings that it adds, ticks off, and clears the tick of. */
  added: string[];
  ticked: string[];
  unticked: string[];
}

/**
 * The next change that the backlog needs, given its issues from the oldest. It depends on nothing but what they hold,
 * so a post that was cut off anywhere goes on where it stopped.
 */
export function nextWrite(issues: readonly ListedIssue[], debts: readonly Debt[]): Write | undefined {
  const entries = issues.map(({ body }) => entriesOf(body));
  const matches = match(entries.flat(), debts);
  const listed = new Set(matches.values());
  const missing = debts.filter((debt) => !debt.fixed && !listed.has(debt));
  for (const [at, { number, title, body, open }] of issues.entries()) {
    const write: Write = { number, title, body, added: [], ticked: [], unticked: [] };
    for (const entry of entries[at] ?? []) retick(write, entry, matches.get(entry));
    const next = issues[at + 1];
    const linked = next && withLinkTo(write.body, next.number);
    if (linked && linked.length <= GITHUB_LIMIT) write.body = linked;
    if (!next && open) fill(write, missing);
    if (write.body !== body) return write;
  }
  if (missing.length === 0) return undefined;
  const title = issues.length === 0 ? BACKLOG_TITLE : `${BACKLOG_TITLE}, part ${issues.length + 1}`;
  const write = { number: null, title, body: emptyBacklog(issues.at(-1)?.number), added: [], ticked: [], unticked: [] };
  fill(write, missing);
  return write;
}

/** One to one, the likeliest pair first. But a defect keeps every item that was posted for one of its own findings. */
function match(entries: readonly Entry[], debts: readonly Debt[]): Map<Entry, Debt> {
  const pairs = entries
    .flatMap((entry) =>
      debts.flatMap((debt) => {
        const score = Math.max(...debt.sightings.map(({ print }) => sameness(print, entry.print)));
        return score > 0 ? [{ entry, debt, score }] : [];
      }),
    )
    .sort((a, b) => b.score - a.score || Number(a.debt.fixed) - Number(b.debt.fixed));
  const matches = new Map<Entry, Debt>();
  const taken = new Set<Debt>();
  for (const { entry, debt } of pairs) {
    const own = debt.sightings.some(({ print }) => print.key === entry.print.key);
    if (matches.has(entry) || (taken.has(debt) && !own)) continue;
    matches.set(entry, debt);
    taken.add(debt);
  }
  return matches;
}

/** Muster ticks an item once, and clears only its own tick: when the very finding that was fixed is owed again. */
function retick(write: Write, { print, item }: Entry, debt: Debt | undefined): void {
  if (!item || !debt) return;
  const fix = debt.fixed && !item.ticked && !item.fixedBy;
  const back =
    !debt.fixed &&
    item.ticked &&
    debt.sightings.some((each) => each.print.key === item.fixedBy && each.finding.status !== 'fixed');
  if (!fix && !back) return;
  const body = withTick(write.body, print.key, fix ? debt.print.key : null);
  if (body.length > GITHUB_LIMIT) return;
  write.body = body;
  (fix ? write.ticked : write.unticked).push(debt.finding.id);
}

function fill(write: Write, missing: readonly Debt[]): void {
  for (const debt of missing) {
    const body = withItem(write.body, debt);
    if (body.length > FULL_FROM) return;
    write.body = body;
    write.added.push(debt.finding.id);
  }
}
