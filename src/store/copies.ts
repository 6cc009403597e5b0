import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Finding } from '../findings/finding.ts';
import { ensureIgnoredFolder } from './ignored-folder.ts';
import { type ReportPlace, reportPlace } from './report-place.ts';
import { COPIED_NOTES, type CopiedEvent, copyName, copyText, originOfRun, type RunCopy } from './run-copy.ts';
import type { Run } from './runs.ts';
import type { Sql } from './sql.ts';
import type { Store } from './store.ts';
import { findingsTaken } from './taken-findings.ts';
import { writeOwnFile } from './write-own-file.ts';

/** Keeps a copy of each run beside its reports, so that the store can be rebuilt. */
export class Copies {
  constructor(
    private readonly sql: Sql,
    private readonly store: Store,
  ) {}

  of({ session: _, lease: __, ...run }: Run): RunCopy {
    const { sql, store } = this;
    const reviews = store.reviews.ofRun(run.id).map(({ folder, result }) => ({ folder, result }));
    const map = store.maps.ofRun(run.id) ?? null;
    const branches = new Set([
      ...reviews.flatMap(({ result }) => (result.depth === 'checks' ? [] : result.target.branch)),
      ...findingsTaken(store, run.id).map(({ branch }) => branch),
    ]);
    const findings = [...branches].map((branch) => ({
      branch,
      changedAt: sql.changedAt('findings', branch),
      findings: store.findings.onBranch(branch),
      events: store.events.decisionsOn(branch).map(copied),
    }));
    const mentioned = [...findings, ...reviews.map(({ result }) => result)].flatMap<Finding>((each) => each.findings);
    const mapped = map?.result.target.branch;
    const parts = sql.all<{ key: string; value: string }>(
      "SELECT key, value FROM effects WHERE run = ? AND key GLOB 'w[0-9]*' AND key NOT GLOB 'w*[^0-9]*'",
      run.id,
    );
    return {
      run,
      origins: Object.fromEntries([
        [run.id, this.originsOfRun(run.id)[0]],
        ...[...new Set(mentioned.map(({ firstRun }) => firstRun))].map((id) => [id, this.originsOfRun(id)[0]]),
        ...mentioned.map((finding) => [finding.id, this.originsOfFinding(finding)[0]]),
      ]),
      counters: sql.counters(),
      jobs: store.jobs.ofRun(run.id).map(({ run, announced, owner, launch, agentId, edits, ...job }) => job),
      events: store.events.ofRun(run.id).map(copied),
      reviews,
      coverage: store.reviews.coverageBy(run.id),
      map,
      parts: Object.fromEntries(parts.map(({ key, value }) => [key, JSON.parse(value).value])),
      notes: Object.fromEntries(COPIED_NOTES.map((kind) => [kind, store.notes.get(`${kind}:${run.id}`)])),
      findings,
      ticks: mapped
        ? { branch: mapped, changedAt: sql.changedAt('ticks', mapped), ticks: store.maps.ticksOn(mapped) }
        : null,
    };
  }

  /** Where a run's copies belong: beside each of its reports, or with the other runs that have none. */
  placesOf({ run, reviews, map, notes }: RunCopy): ReportPlace[] {
    const kept = (notes.reports ?? []) as { path: string }[];
    const paths = [
      ...reviews.map(({ folder }) => folder),
      map?.folder,
      run.outcome?.report,
      ...kept.map(({ path }) => path),
    ];
    const places = paths.flatMap((path) => reportPlace(path ?? '') ?? []);
    if (places.length > 0) return [...new Map(places.map((place) => [place.folder, place])).values()];
    return [{ root: run.worktree, kind: 'runs', folder: join(run.worktree, '.muster', 'runs'), isShared: true }];
  }

  /** The first is its own. Any others are those of copies that were found to be the same. */
  originsOfRun(id: string): string[] {
    const run = this.store.runs.get(id);
    return run ? [originOfRun(run)] : (this.store.notes.get<string[]>(`origin:${id}`) ?? [id]);
  }

  originsOfFinding({ id, firstRun }: Pick<Finding, 'id' | 'firstRun'>): string[] {
    return this.store.notes.get<string[]>(`origin:${id}`) ?? [`${this.originsOfRun(firstRun)[0]} ${id}`];
  }

  /** Writes the copies that this connection's changes have outdated. */
  refresh(): void {
    const { runs, findings, ticks } = this.sql.takeChanges();
    const written = new Set([...runs].filter((id) => this.write(id)));
    // One copy is enough for a branch: that of its latest run whose report is still there.
    const holders = [
      ...[...findings].map((branch) => [...this.store.reviews.runsOn(branch), ...this.store.findings.runsOn(branch)]),
      ...[...ticks].map((branch) => this.store.maps.runsOn(branch)),
    ];
    for (const ids of holders) ids.some((id) => written.has(id) || this.write(id));
  }

  /** A removed report stays removed. False if nothing was written. */
  private write(id: string): boolean {
    const run = this.store.runs.get(id);
    if (!run) return false;
    const copy = this.of(run);
    const textIn = copyText(copy);
    const written = this.placesOf(copy).filter(({ root, kind, folder }) => {
      try {
        if (!existsSync(kind === 'runs' ? join(root, '.git') : folder)) return false;
        ensureIgnoredFolder(root, kind);
        writeOwnFile(join(folder, copyName(run)), textIn(root));
        return true;
      } catch {
        // The store has the change. `muster sync` writes the copy later, or says why it cannot.
        return false;
      }
    });
    return written.length > 0;
  }
}

function copied({ at, type, data }: CopiedEvent): CopiedEvent {
  return { at, type, data };
}
