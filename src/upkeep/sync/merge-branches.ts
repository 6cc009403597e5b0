import type { Finding } from '../../findings/finding.ts';
import { Restoring } from '../../store/restoring.ts';
import type { RunCopy } from '../../store/run-copy.ts';
import type { Store } from '../../store/store.ts';

/** The latest word on each finding holds, be it the store's or a copy's. */
export function mergeFindings(store: Store, copies: readonly RunCopy[], twins: ReadonlySet<string>): void {
  const states = copies.flatMap(({ findings }) => findings).sort((a, b) => a.changedAt - b.changedAt);
  // The store's own copy of a twin is the latest, and knows nothing of the lost finding.
  const isOwnTwin = ({ id, firstRun }: Finding): boolean =>
    twins.has(id) && store.findings.get(id)?.finding.firstRun === firstRun;
  const latest = new Map(
    states.flatMap((state) => state.findings.filter((each) => !isOwnTwin(each)).map(({ id }) => [id, state] as const)),
  );
  const changes = states.map((state) => {
    const findings = state.findings.flatMap((finding) => {
      if (latest.get(finding.id) !== state) return [];
      const stored = store.findings.get(finding.id);
      if (!stored) return [finding];
      if (twins.has(finding.id)) return decidedAs(store, stored, finding);
      return state.changedAt > store.part(Restoring).changedAt('findings', stored.branch) ? [finding] : [];
    });
    return { ...state, findings };
  });
  for (const { branch, changedAt, findings, events } of changes) {
    if (findings.length === 0) continue;
    const keyOf = ({ at, type, data }: (typeof events)[number]): string => `${at} ${type} ${data.finding}`;
    store.part(Restoring).putFindings(branch, changedAt, findings);
    const logged = new Set(store.events.decisionsOn(branch).map(keyOf));
    store.part(Restoring).addEvents(
      events.filter((event) => !logged.has(keyOf(event))),
      null,
    );
  }
}

/** A finding that a new store found again takes over the decision about it, unless a person has made a later one. */
function decidedAs(store: Store, { branch, finding }: { branch: string; finding: Finding }, lost: Finding): Finding[] {
  const isOpen = ({ status }: Finding): boolean => status === 'open' || status === 'unverified';
  if (isOpen(lost) || !isOpen(finding)) return [];
  if (store.events.decisionsOn(branch).some(({ data }) => data.finding === finding.id)) return [];
  const { status, reason, accepted, decidedOn } = lost;
  return [{ ...finding, status, reason, accepted, decidedOn: decidedOn && finding.revision }];
}

export function mergeTicks(store: Store, copies: readonly RunCopy[], rebuilt: ReadonlySet<string>): void {
  const states = copies.flatMap(({ run, ticks }) => (ticks ? [{ ...ticks, run: run.id }] : []));
  const latest = new Map(states.sort((a, b) => a.changedAt - b.changedAt).map((state) => [state.branch, state]));
  for (const { run, branch, changedAt, ticks } of latest.values()) {
    const here = store.part(Restoring).changedAt('ticks', branch);
    if (changedAt > here) store.part(Restoring).putTicks(branch, changedAt, ticks);
    // Ticks of a new store say nothing about the files that only the lost one had ticked.
    const lost = states.findLast((state) => state.branch === branch && rebuilt.has(state.run));
    if (lost && (changedAt <= here || !rebuilt.has(run))) {
      store.part(Restoring).putTicks(branch, changedAt, [...store.maps.ticksOn(branch), ...lost.ticks]);
    }
  }
}
