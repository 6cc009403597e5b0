import { MusterError } from '../errors.ts';
import type { Store } from '../store/store.ts';
import { type Finding, isUnsettled } from './finding.ts';

export interface Decision {
  /** `open` takes back whatever closed the finding. */
  status: 'open' | 'dismissed' | 'false-positive' | 'deferred';
  reason?: string;
  /** Where the decision was made, for the event log: "cli", "github". */
  by: string;
}

export interface BranchFinding {
  branch: string;
  finding: Finding;
}

export function findingById(store: Store | undefined, id: string): BranchFinding {
  const found = store?.findings.get(id);
  if (!found) throw new MusterError(`There is no finding "${id}". \`muster findings --all\` lists the ids.`);
  return found;
}

/** Records one decision about these findings: about all of them, or about none if it does not fit one. */
export function decide(store: Store, ids: readonly string[], decision: Decision): BranchFinding[] {
  const { status, by } = decision;
  const reason = decision.reason?.trim() || undefined;
  if (status !== 'open' && reason === undefined) {
    throw new MusterError('Say why with --reason "…": later reviewers are told it, so that they do not ask again.');
  }
  return store.transaction(() =>
    [...new Set(ids)].map((id) => {
      const { branch, finding: before } = findingById(store, id);
      const finding = status === 'open' ? reopened(before) : setAside(before, status, reason);
      store.findings.save(branch, finding);
      const event = { finding: id, branch, from: before.status, to: finding.status, reason, by };
      store.events.log(`finding.${status === 'open' ? 'reopened' : status}`, event);
      return { branch, finding };
    }),
  );
}

/** Records the user's consent to these deferrals: to all of them, or to none if one is not deferred. */
export function acceptDeferrals(store: Store, ids: readonly string[], by: string): BranchFinding[] {
  return store.transaction(() =>
    [...new Set(ids)].map((id) => {
      const { branch, finding: before } = findingById(store, id);
      if (before.status !== 'deferred') {
        const fix = isUnsettled(before) ? 'To set it aside, use `muster findings dismiss`.' : 'Leave it out.';
        throw new MusterError(`${id} is ${before.status}, so it has no deferral to accept. ${fix}`);
      }
      const finding: Finding = { ...before, accepted: true };
      store.findings.save(branch, finding);
      if (!before.accepted) store.events.log('finding.accepted', { finding: id, branch, by });
      return { branch, finding };
    }),
  );
}

function setAside(
  { accepted: _, ...finding }: Finding,
  status: Decision['status'],
  reason: string | undefined,
): Finding {
  if (finding.status === 'fixed') {
    throw new MusterError(`${finding.id} is fixed, so there is nothing to set aside. Leave it out.`);
  }
  return { ...finding, status, reason, decidedOn: finding.revision };
}

function reopened(before: Finding): Finding {
  if (isUnsettled(before) && before.status !== 'deferred') {
    throw new MusterError(`${before.id} is open already. Leave it out.`);
  }
  const { reason: _, decidedOn: __, accepted: ___, ...finding } = before;
  // Reopening does not make a quote that was never found into evidence.
  return finding.claims.some(({ anchored }) => anchored)
    ? { ...finding, status: 'open' }
    : { ...finding, status: 'unverified', reason: 'Its quote is not in the code.' };
}
