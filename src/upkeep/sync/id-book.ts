import { REWORDED_FROM, similarity } from '../../findings/duplicates.ts';
import type { Finding } from '../../findings/finding.ts';
import { Restoring } from '../../store/restoring.ts';
import type { RunCopy } from '../../store/run-copy.ts';
import type { Store } from '../../store/store.ts';

/** Gives each run and finding of a copy its id in this store: the one that it had, unless another has that by now. */
export class IdBook {
  /** By origin. */
  private readonly ids = new Map<string, string>();
  private readonly taken = new Set<string>();
  /** An unfinished review may have numbered findings that it has not stored yet. */
  private readonly findingsHeldUpTo: number;
  /** Findings that this store made without knowing of the copies, and that may repeat one of theirs. */
  private readonly strangers: Map<string, { branch: string; finding: Finding }>;
  /** The findings of this store that turned out to repeat one in a copy. */
  readonly twins = new Set<string>();

  constructor(
    private readonly store: Store,
    copies: readonly RunCopy[],
  ) {
    const { notes } = store;
    const restoring = store.part(Restoring);
    const runs = store.runs.all();
    const findings = restoring.findingIds();
    for (const { key, value } of notes.all()) {
      if (key.startsWith('origin:')) this.enter(key.slice('origin:'.length), JSON.parse(value));
    }
    for (const { id } of runs) this.enter(id, store.copies.originsOfRun(id));
    for (const finding of findings) this.enter(finding.id, store.copies.originsOfFinding(finding));
    this.findingsHeldUpTo = runs.some(({ status }) => status === 'running') ? (restoring.counters().f ?? 0) : 0;
    this.strangers = new Map(
      findings.flatMap(({ id }) => {
        const stored = store.findings.get(id);
        return stored ? [[id, stored] as const] : [];
      }),
    );
    const highest = new Map<string, number>();
    for (const { counters, origins } of copies) {
      const used = Object.keys(origins).map((id) => [id.charAt(0), Number(id.slice(1))] as const);
      for (const [name, value] of [...Object.entries(counters), ...used]) {
        highest.set(name, Math.max(value, highest.get(name) ?? 0));
      }
    }
    for (const [name, value] of highest) restoring.raiseCounter(name, value);
  }

  /** The ids of the copy that differ in this store. */
  changesFor(copy: RunCopy): Map<string, string> {
    const origins = Object.entries(copy.origins);
    // What a copy holds side by side are different findings, however alike.
    const own = new Set(origins.map(([, origin]) => this.ids.get(origin)));
    const changes = new Map<string, string>();
    for (const [id, origin] of origins.sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }))) {
      const now = this.ids.get(origin) ?? this.adoptTwin(copy, id, origin, own) ?? this.give(id, origin);
      if (now !== id) changes.set(id, now);
    }
    return changes;
  }

  private enter(id: string, origins: readonly string[]): void {
    this.taken.add(id);
    for (const origin of origins) this.ids.set(origin, id);
  }

  private give(wanted: string, origin: string): string {
    const isHeld = wanted.startsWith('f') && Number(wanted.slice(1)) <= this.findingsHeldUpTo;
    const id = this.taken.has(wanted) || isHeld ? this.store.part(Restoring).nextId(wanted.charAt(0)) : wanted;
    this.enter(id, [origin]);
    this.store.notes.set(`origin:${id}`, [origin]);
    return id;
  }

  private adoptTwin(copy: RunCopy, id: string, origin: string, own: ReadonlySet<unknown>): string | undefined {
    for (const { branch, findings } of this.strangers.size > 0 ? copy.findings : []) {
      const lost = findings.find((finding) => finding.id === id && finding.status !== 'fixed');
      const twin = [...(lost ? this.strangers.values() : [])].find(
        (each) => lost && each.branch === branch && !own.has(each.finding.id) && isSame(each.finding, lost),
      )?.finding;
      if (!twin) continue;
      this.strangers.delete(twin.id);
      this.twins.add(twin.id);
      this.enter(twin.id, [origin]);
      this.store.notes.set(`origin:${twin.id}`, [...this.store.copies.originsOfFinding(twin), origin]);
      return twin.id;
    }
    return undefined;
  }
}

function isSame(a: Finding, b: Finding): boolean {
  const isInPlace = a.path === b.path && a.side === b.side && a.quote === b.quote && a.line === b.line;
  return isInPlace && similarity(`${a.title}\n${a.why}`, `${b.title}\n${b.why}`) >= REWORDED_FROM;
}
