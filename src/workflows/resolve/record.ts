import { decide } from '../../findings/decide.ts';
import { isUnsettled } from '../../findings/finding.ts';
import { shortId } from '../../git/history.ts';
import { isFix, type Settlement } from '../../report/resolution-result.ts';
import type { Resolving } from './resolving.ts';

/** Gives findings the statuses that they were settled with. Returns a note on each that was closed meanwhile. */
export function recordSettlements({ flow, books }: Resolving, settlements: readonly Settlement[]): string[] {
  const { store } = flow;
  return settlements.flatMap((settlement) => {
    const { decision, reason, finding: chosen } = settlement;
    const stored = store.findings.get(chosen.id);
    if (!stored) return [];
    const { branch, finding } = stored;
    // One that was closed from the start was chosen by name, which asks for this very decision.
    if (!isUnsettled(finding) && (finding.status !== chosen.status || finding.status === 'fixed')) {
      return `${finding.id} was marked ${finding.status} during the run, and stays so.`;
    }
    if (isFix(settlement)) {
      const commit = books.landed.find(({ findings }) => findings.includes(finding.id))?.commit;
      const where = commit ? `Fixed in ${shortId(commit)}` : 'Fixed in the working tree';
      store.findings.save(branch, {
        ...finding,
        status: 'fixed',
        reason: `${where}: ${reason}`,
        decidedOn: undefined,
        accepted: undefined,
      });
      const event = { finding: finding.id, branch, from: finding.status, to: 'fixed', commit, by: 'resolve' };
      store.events.log('finding.fixed', event, flow.run.id);
    } else if (decision === 'false-positive' || (decision === 'deferred' && finding.status !== 'deferred')) {
      decide(store, [finding.id], { status: decision, reason, by: 'resolve' });
    }
    return [];
  });
}
