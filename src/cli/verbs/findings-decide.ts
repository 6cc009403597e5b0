import { MusterError } from '../../errors.ts';
import { acceptDeferrals, type Decision, decide, findingById } from '../../findings/decide.ts';
import { ruleNotice } from '../../memory/rules.ts';
import { republish } from '../../workflows/review/republish.ts';
import type { Call, Verb } from '../call.ts';
import { entry } from '../finding-entry.ts';
import { idsOf } from '../finding-ids.ts';
import { lines } from '../paragraphs.ts';

export const dismiss: Verb = {
  name: 'findings dismiss',
  words: '<id...>',
  description: 'set findings aside while their code is unchanged',
  flags: [{ usage: '--reason <text>', help: 'why; later reviewers are told (required)' }],
  run: (call) => printDecision(call, 'dismissed'),
};

export const accept: Verb = {
  name: 'findings accept',
  words: '<id...>',
  description: 'accept deferrals, so that they no longer stop the branch',
  run: (call) => printDecision(call, 'accepted'),
};

export const reopen: Verb = {
  name: 'findings reopen',
  words: '<id...>',
  description: 'make closed findings count again',
  flags: [{ usage: '--reason <text>', help: 'why, for the event log' }],
  run: (call) => printDecision(call, 'open'),
};

function printDecision(call: Call, status: Decision['status'] | 'accepted'): undefined {
  const ids = idsOf(call);
  const reason = call.flag('reason');
  if (reason?.startsWith('--')) throw new MusterError(`--reason is followed by "${reason}". Give it a few words.`);
  if (call.request.paths.length > 0) throw new MusterError('Nothing belongs after "--" here. Put the ids before it.');
  // Checked first, so that a wrong id leaves no store where there was none.
  for (const id of ids) findingById(call.storeIfUsed(), id);
  const decided =
    status === 'accepted'
      ? acceptDeferrals(call.store, ids, call.via)
      : decide(call.store, ids, { status, reason, by: call.via });
  const branches = [...new Set(decided.map(({ branch }) => branch))].map((branch) => {
    const now = republish(call.store, branch);
    return { branch, verdict: now?.result.verdict ?? null, report: now?.report ?? null };
  });
  const findings = decided.map(({ branch, finding }) => ({ ...finding, branch }));
  const notice = status === 'dismissed' ? ruleNotice(call.store, ids) : undefined;
  return call.print({ findings, branches, notice }, () =>
    [
      ...findings.map((finding) => entry(finding)),
      ...branches.map(({ branch, verdict }) => lines(`The verdict on ${branch} is now ${verdict}.`)),
      ...(notice ? [lines(notice)] : []),
    ].join('\n\n'),
  );
}
