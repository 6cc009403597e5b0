import { isMusterError } from '../../errors.ts';
import { describeGates } from '../../gates/compare-gates.ts';
import { pushBranch } from '../../git/push.ts';
import { GitHub } from '../../github/client.ts';
import { openPull } from '../../github/open-pull.ts';
import { safeCodeBlock, safeLine, safeProse } from '../../github/safe-text.ts';
import { blocks, bullets, section } from '../../report/markdown.ts';
import { oneLine, printable } from '../../text/printable.ts';
import { maskSecrets } from '../../text/secrets.ts';
import { leftBranch } from '../editing/land-change.ts';
import { pullNeeds } from '../review/pull-needs.ts';
import type { Implementing } from './implementing.ts';

/** Pushes the branch's commits, and none of the uncommitted work, and opens its pull request. Safe to repeat. */
export function proposePull(implementing: Implementing): { isOpen: boolean; line: string } {
  const { flow, plan, baseline } = implementing;
  const { repo } = flow;
  return flow.exec('pull', `Push ${baseline.branch} and open its pull request`, () => {
    const refused = (why: string): { isOpen: boolean; line: string } => ({
      isOpen: false,
      line: `No pull request was opened. ${maskSecrets(printable(why))}`,
    });
    if (leftBranch(flow, baseline)) return refused(`${baseline.branch} is no longer checked out.`);
    try {
      const github = new GitHub(repo.root);
      const { branch, base, push, repository } = pullNeeds(github, repo);
      if (push) pushBranch(repo, branch, push.to);
      const title = oneLine(maskSecrets(plan.title));
      const { number } = openPull(github, repo, { branch, base, title, body: bodyOf(implementing) });
      return { isOpen: true, line: `Pull request: ${repository}#${number}.` };
    } catch (error) {
      if (isMusterError(error)) return refused(error.message);
      throw error;
    }
  });
}

function bodyOf({ work, plan, books }: Implementing): string {
  const criteria = (books.alignment?.criteria ?? []).map(
    ({ text, rating }) => `[${rating === 'met' ? 'x' : ' '}] ${safeLine(text, 500)}`,
  );
  return blocks(
    safeProse(plan.goal, 4000),
    work.issue === undefined ? '' : `Closes #${work.issue}`,
    section('Acceptance criteria', bullets(criteria)),
    section('Gates', books.gates ? safeCodeBlock(describeGates(books.gates), 4000, 'text') : ''),
    section('Concerns', bullets(books.concerns.map((concern) => safeLine(concern, 500)))),
  );
}
