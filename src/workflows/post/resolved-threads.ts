import type { Workspace } from '../../engine/workflow.ts';
import { MusterError } from '../../errors.ts';
import { type Finding, isUnsettled } from '../../findings/finding.ts';
import type { Target } from '../../git/target-types.ts';
import { accountOf } from '../../github/account.ts';
import { GitHub, type GitHubOptions } from '../../github/client.ts';
import { listThreads } from '../../github/threads.ts';
import { addToNote, noteOf, type OwnThread, ownThreads } from './own-threads.ts';

/**
 * Before a pull request's review: dismisses the findings whose threads a person resolved, and gives their ids.
 * A review can do without, so a failure is only a warning.
 */
export function syncResolvedThreads(workspace: Workspace, target: Target, options: GitHubOptions = {}): string[] {
  if (!target.pull) return [];
  const findings = workspace.store.findings.onBranch(target.branch);
  if (!findings.some(isUnsettled)) return [];
  try {
    const github = new GitHub(workspace.repo.root, options);
    const threads = ownThreads(workspace, listThreads(github, target.pull), accountOf(github), findings);
    const reasons = dismissals(workspace, findings, threads);
    remember(workspace, target.branch, threads, reasons);
    return [...reasons.keys()];
  } catch (error) {
    if (!(error instanceof MusterError)) throw error;
    options.warn?.(`Threads resolved on GitHub were not read. ${error.message}`);
    return [];
  }
}

/** For each open finding whose thread a person resolved, the reason to dismiss it with. */
export function dismissals(
  workspace: Workspace,
  findings: readonly Finding[],
  threads: Map<string, OwnThread[]>,
): Map<string, string> {
  const reasons = new Map<string, string>();
  for (const { id } of findings.filter(isUnsettled)) {
    const thread = threads.get(id)?.find(({ retired }) => !retired);
    if (!thread?.resolvedBy || noteOf(workspace, thread).dismissed?.includes(id)) continue;
    reasons.set(id, `Its thread on GitHub was resolved by ${thread.resolvedBy}.`);
  }
  return reasons;
}

/** Stores the dismissals, and which thread is whose. */
export function remember(
  workspace: Workspace,
  branch: string,
  threads: Map<string, OwnThread[]>,
  reasons: Map<string, string>,
): void {
  const { store } = workspace;
  const including = (id: string, ids: string[] = []): string[] => [...new Set([...ids, id])];
  store.transaction(() => {
    for (const finding of store.findings.onBranch(branch)) {
      const reason = isUnsettled(finding) ? reasons.get(finding.id) : undefined;
      if (reason) store.findings.save(branch, { ...finding, status: 'dismissed', reason });
      for (const thread of threads.get(finding.id) ?? []) {
        const note = noteOf(workspace, thread);
        const dismissed = reason ? including(finding.id, note.dismissed) : note.dismissed;
        addToNote(workspace, thread, { findings: including(finding.id, note.findings), dismissed });
      }
    }
  });
}
