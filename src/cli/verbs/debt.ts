import { MusterError } from '../../errors.ts';
import { awaitsAcceptance } from '../../findings/finding.ts';
import { GitHub } from '../../github/client.ts';
import { repositoryOf } from '../../github/remote.ts';
import { count, listSome } from '../../text/count.ts';
import { printable } from '../../text/printable.ts';
import { type Debt, gatherDebt } from '../../workflows/debt/gather-debt.ts';
import type { Write } from '../../workflows/debt/next-write.ts';
import { postDebt } from '../../workflows/debt/post-debt.ts';
import type { Call, Verb } from '../call.ts';
import { ID_WIDTH } from '../finding-entry.ts';
import { labelled } from '../paragraphs.ts';

export const debt: Verb = {
  name: 'debt',
  description: 'list deferred and pre-existing findings of all branches',
  flags: [
    { usage: '--post', help: 'keep them in a "Tech Debt Backlog" issue on GitHub' },
    { usage: '--dry-run', help: 'show what --post would send, and send nothing' },
  ],
  run(call: Call): undefined {
    const store = call.storeIfUsed();
    const debts = store ? gatherDebt(call.repo, store) : [];
    const { post, dryRun } = call.request.flags;
    if (call.request.paths.length > 0) {
      throw new MusterError('`muster debt` takes no paths. To look at one file, use `muster findings --file`.');
    }
    return post || dryRun ? printPost(call, debts, dryRun === true) : printList(call, debts);
  },
};

function printList(call: Call, debts: readonly Debt[]): undefined {
  const owed = debts.filter(({ fixed }) => !fixed);
  const deferred = owed.filter(({ finding }) => finding.status === 'deferred').length;
  const total =
    owed.length === 0
      ? 'No review has left a deferred or pre-existing finding.'
      : `${deferred} deferred, ${owed.length - deferred} pre-existing. \`muster findings <id>\` shows one in full.`;
  return call.print(
    owed.map(({ finding, sightings, missingFrom }) => ({
      ...finding,
      sightings: sightings.map(({ branch, finding: { id, status } }) => ({ id, branch, status })),
      missingFrom,
    })),
    () => [...owed.map(entry), total].join('\n\n'),
  );
}

function entry({ finding, sightings, missingFrom }: Debt): string {
  const { id, title, path, line, severity, status, reason } = finding;
  const kind = status === 'deferred' ? `deferred${awaitsAcceptance(finding) ? ', not accepted' : ''}` : 'pre-existing';
  const branches = sightings.map(({ branch, finding: each }) =>
    each === finding ? branch : `${branch} (${each.id}${each.status === 'fixed' ? ', fixed' : ''})`,
  );
  return labelled(id, ID_WIDTH, [
    title,
    `${path}:${line} (${severity}, ${kind})`,
    `Found on ${listSome(branches)}`,
    reason ? `Reason: ${reason}` : '',
    missingFrom ? `Its quoted code is not on ${missingFrom}. If the defect is gone, dismiss it.` : '',
  ]);
}

function printPost(call: Call, debts: readonly Debt[], dryRun: boolean): undefined {
  const { repo, warn } = call;
  const { writes, url } = postDebt(new GitHub(repo.root, { warn }), repositoryOf(repo).repository, debts, {
    dryRun,
    warn,
  });
  const [added = [], ticked = [], unticked = []] = (['added', 'ticked', 'unticked'] as const).map((key) =>
    writes.flatMap((write) => write[key]),
  );
  const opened = writes.filter(({ number }) => number === null).length;
  const changes = [
    opened > 0 && `${count(opened, 'issue')} opened`,
    added.length > 0 && `${count(added.length, 'item')} added`,
    ticked.length > 0 && `${ticked.length} ticked off`,
    unticked.length > 0 && `${unticked.length} back again`,
  ].filter(Boolean);
  const done = `${dryRun ? 'Nothing was sent. With --post' : 'Backlog updated'}: ${changes.join(', ') || 'its issues linked'}.`;
  const idle = url ? 'The backlog is up to date.' : 'There is no debt to post, so no issue was opened.';
  const summary = writes.length > 0 ? done : idle;
  return call.print({ summary, url, added, ticked, unticked, ...(dryRun && { preview: writes }) }, () =>
    printable([...(dryRun ? writes.map(preview) : []), `${summary}\n${url ?? ''}`].join('\n\n')),
  );
}

function preview({ number, title, body }: Write): string {
  const visible = body.replace(/ ?<!-- muster:debt[\w .-]*-->/g, '').replace(/\n{3,}/g, '\n\n');
  return `── ${number === null ? 'New issue' : `#${number}`}: ${title}\n${visible.trimEnd()}`;
}
