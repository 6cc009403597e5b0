import { accountOf } from '../../github/account.ts';
import type { GitHub } from '../../github/client.ts';
import { createIssue, getIssue, type ListedIssue, listIssues, setIssueBody } from '../../github/issues.ts';
import { isBacklog } from './backlog-text.ts';
import type { Debt } from './gather-debt.ts';
import { BACKLOG_TITLE, nextWrite, type Write } from './next-write.ts';

const LABEL = 'tech-debt';

export interface Posted {
  /** What was sent, or in a dry run what would be. */
  writes: Write[];
  /** The newest issue of the backlog, if one exists. */
  url: string | null;
}

/** Brings the backlog on GitHub up to date. Safe to repeat after any failure. */
export function postDebt(
  github: GitHub,
  repository: string,
  debts: readonly Debt[],
  { dryRun, warn }: { dryRun: boolean; warn(message: string): void },
): Posted {
  const issues = findBacklog(github, repository, debts);
  const writes: Write[] = [];
  for (let write = nextWrite(issues, debts); write; write = nextWrite(issues, debts)) {
    const { number, title, body } = write;
    const issue = issues.find((each) => each.number === number);
    if (issue && !dryRun) {
      // GitHub replaces a body whole, so it is read again at the last moment.
      const before = issue.body;
      issue.body = getIssue(github, repository, issue.number).body;
      if (issue.body !== before) continue;
      setIssueBody(github, repository, issue.number, body);
    }
    writes.push(write);
    if (issue) issue.body = body;
    // Its number is not known, so a dry run goes on with one below zero.
    else if (dryRun) issues.push({ number: -writes.length, title, body, open: true, labels: [LABEL], url: '' });
    else {
      const created = createIssue(github, repository, { title, body, labels: [LABEL] });
      if (!created.labels.some((label) => label.toLowerCase() === LABEL)) {
        warn(
          `GitHub did not let this account label #${created.number}. Have "${LABEL}" added, so that others find it.`,
        );
      }
      issues.push({ ...created, body });
    }
  }
  return { writes: dryRun ? withoutGuesses(writes) : writes, url: issues.findLast(({ url }) => url)?.url ?? null };
}

/** Anyone can open an issue with a marker in it, so only one with the label, or of this account, counts. */
function findBacklog(github: GitHub, repository: string, debts: readonly Debt[]): ListedIssue[] {
  const oldestFirst = (issues: ListedIssue[]): ListedIssue[] =>
    [...new Map(issues.map((issue) => [issue.number, issue])).values()].sort((a, b) => a.number - b.number);
  const labelled = oldestFirst(
    listIssues(github, repository, { labels: LABEL }).filter(
      ({ title, body }) => isBacklog(body) || title === BACKLOG_TITLE,
    ),
  );
  // An account may have opened thousands, so they are read only when there is something to send.
  if (labelled.length > 0 && !nextWrite(labelled, debts)) return labelled;
  const own = listIssues(github, repository, { creator: accountOf(github) }).filter(({ body }) => isBacklog(body));
  return oldestFirst([...labelled, ...own]);
}

function withoutGuesses(writes: readonly Write[]): Write[] {
  return writes
    .filter(({ number }) => number === null || number > 0)
    .map((write) => ({ ...write, body: write.body.replace(/^(Continued (?:in|from)) #-\d+\.$/gm, '$1 a new issue.') }));
}
