import { type Finding, isSerious, isShown } from '../findings/finding.ts';
import type { EntryKind, Held, Lesson } from '../store/knowledge.ts';
import type { Store } from '../store/store.ts';
import { clip } from '../text/clip.ts';
import { covers, markOf, novel, tidy } from './lesson.ts';

interface Learned {
  title: string;
  text: string;
  paths: readonly string[];
  source: string;
  branch: string;
}

const LONGEST_PART = 380;

/** Keeps a pitfall for the branch's next sync. False if it is known. A finding's pitfall needs no call: see `holdFindings`. */
export function holdPitfall(store: Store, learned: Learned): boolean {
  return hold(store, 'pitfall', learned);
}

export function holdDecision(store: Store, learned: Learned): boolean {
  return hold(store, 'decision', learned);
}

function hold(store: Store, kind: EntryKind, { branch, paths, ...words }: Learned): boolean {
  const lesson = tidy({ kind, ...words, paths: [...paths] });
  const key = `${markOf(lesson)} ${branch}`;
  return store.transaction(() => {
    const known = standing(store).filter((held) => isFor(branch, held));
    if (store.knowledge.get(key) || known.some((held) => covers(held, lesson))) return false;
    store.knowledge.save({ ...lesson, key, branch });
    return true;
  });
}

/** Holds the branch's deferrals and its confirmed, serious, blocking findings. Each has a row, since any may yet fall. */
export function holdFindings(store: Store, branch: string): void {
  store.transaction(() => {
    for (const finding of store.findings.onBranch(branch)) {
      const confirmed = finding.status === 'open' && finding.class === 'blocking' && isSerious(finding);
      if (!(confirmed && isShown(finding)) && finding.status !== 'deferred') continue;
      if (store.knowledge.get(finding.id)?.written) continue;
      store.knowledge.save({ ...pitfallOf(finding, branch), key: finding.id, branch, finding: finding.id });
    }
  });
}

export function pitfallOf(finding: Finding, branch: string): Lesson {
  const { title, why, fix, path, cause, severity, status, reason = '' } = finding;
  const part = (label: string, text: string): string => (text.trim() ? label + clip(text, LONGEST_PART) : '');
  const deferred = status === 'deferred';
  return tidy({
    kind: 'pitfall',
    title,
    text: [part('', why), part('Fix: ', fix), part('Deferred: ', deferred ? reason : '')].join(' '),
    paths: cause ? [path, cause.path] : [path],
    source: `${deferred ? 'deferred ' : ''}${severity} finding ${finding.id} on ${branch}`,
  });
}

/** The store's lessons, but for those whose finding has fallen. A finding's lesson follows it to a renamed branch. */
export function standing(store: Store): Held[] {
  return store.knowledge.all().flatMap((held) => {
    if (held.finding === undefined) return [held];
    const now = store.findings.get(held.finding);
    return now && ['open', 'fixed', 'deferred'].includes(now.finding.status) ? [{ ...held, branch: now.branch }] : [];
  });
}

/** What the branch has yet to write, without repeats of each other or of what it wrote before. */
export function heldFor(store: Store, branch: string): Held[] {
  const mine = standing(store).filter((held) => isFor(branch, held));
  const gone = mine.filter(({ written }) => written);
  const waiting = mine.filter((held) => !held.written && (held.asked || !gone.some((each) => covers(each, held))));
  return novel(waiting, []);
}

export function isFor(branch: string, held: Held): boolean {
  return held.branch === null || held.branch === branch;
}
