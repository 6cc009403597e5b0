import type { Flow } from '../../engine/flow.ts';
import { isMusterError, MusterError } from '../../errors.ts';
import { commitWork } from '../../git/commit.ts';
import { pushBranch } from '../../git/push.ts';
import type { Repository } from '../../git/repository.ts';
import { GitHub } from '../../github/client.ts';
import { openPull } from '../../github/open-pull.ts';
import { getPull } from '../../github/pulls.ts';
import { pause } from '../../store/pause.ts';
import { count, listSome } from '../../text/count.ts';
import { printable } from '../../text/printable.ts';
import { maskSecrets } from '../../text/secrets.ts';
import { checkedOutBranch, type PullNeeds, pullNeeds, refuseSecrets } from './pull-needs.ts';

const MOST_FILES_NAMED = 40;
const SECONDS_TO_CATCH_UP = 10;

/** `declined` says why there is no pull request to review: the user said no, or something stood in the way. */
export type Ensured = { number: number } | { declined: string };

/** Commits, pushes and opens the branch's pull request, as far as each is needed, after asking once. */
export function ensurePull(flow: Flow, base?: string): Ensured {
  const { repo } = flow;
  const needs = flow.once('ensure-pr.needs', () => orDeclined(() => pullNeeds(new GitHub(repo.root), repo, base)));
  if ('declined' in needs) return needs;
  if (needs.number !== null && !needs.push) return { number: needs.number };
  const steps = stepsOf(needs);
  if (flow.ask('ensure-pr.consent', `May Muster ${steps}?`, ['yes', 'no']) === 'no') {
    return { declined: 'You said no, so nothing was committed, pushed or opened.' };
  }
  return flow.exec('ensure-pr.done', steps, () => orDeclined(() => ({ number: carryOut(repo, needs) })));
}

/** Thrown, a refusal would leave the run open. Asking again starts from whatever is still to do. */
function orDeclined<T>(work: () => T): T | { declined: string } {
  try {
    return work();
  } catch (error) {
    if (!isMusterError(error)) throw error;
    return { declined: maskSecrets(printable(error.message)) };
  }
}

function stepsOf({ branch, repository, base, commit, push, number }: PullNeeds): string {
  const steps: string[] = [];
  if (commit) {
    const files = `${count(commit.files.length, 'file')} (${listSome(commit.files, MOST_FILES_NAMED)})`;
    steps.push(`commit ${files} as "${titleOf(branch)}"`);
  }
  if (push) {
    const updates = number === null ? '' : `, which updates #${number}`;
    steps.push(`push ${count(push.commits, 'commit')} to ${push.to.branch} in ${push.to.repository}${updates}`);
  }
  if (number === null) steps.push(`open a pull request from ${branch} against ${base} in ${repository}`);
  return printable(steps.join(', then '));
}

/** Each step first looks whether it has been done, so a crash anywhere is mended by running this again. */
function carryOut(repo: Repository, needs: PullNeeds): number {
  const { branch, commit, push, base } = needs;
  const now = checkedOutBranch(repo);
  if (now.branch !== branch || (!commit && now.head !== needs.head)) {
    throw new MusterError(`The checkout has moved since you were asked about ${branch}: try again.`);
  }
  const head = commit
    ? commitWork(repo, { parent: needs.head, tree: commit.tree, message: titleOf(branch) })
    : now.head;
  // The user's hooks may have added to the commit.
  if (commit) refuseSecrets(repo, needs.head, head, head);
  if (push) pushBranch(repo, branch, push.to);

  const github = new GitHub(repo.root);
  if (needs.number === null) return openPull(github, repo, { branch, base, ...describe(repo, needs, head) }).number;
  // GitHub moves a pull request a moment after the push, and a review begun sooner would read the old code.
  for (let waited = 0; waited < SECONDS_TO_CATCH_UP; waited++) {
    if (getPull(github, needs.repository, needs.number).head.sha === head) return needs.number;
    pause(1000);
  }
  throw new MusterError(`${branch} was pushed, but #${needs.number} does not show it yet: try again in a minute.`);
}

/** One commit speaks for itself. Several are listed under the branch's name. */
function describe(repo: Repository, { branch, baseTip }: PullNeeds, head: string): { title: string; body: string } {
  const format = ['-z', '--format=%s%n%b', '--encoding=UTF-8', '--no-show-signature', '--no-merges', '--reverse'];
  const messages = maskSecrets(repo.git(['log', ...format, `${baseTip}..${head}`, '--']))
    .split('\0')
    .filter((message) => message.trim() !== '')
    .map((message) => message.split('\n'));
  const [[subject, ...body] = []] = messages;
  if (subject && messages.length === 1) return { title: subject, body: body.join('\n').trim() };
  return { title: titleOf(branch), body: messages.map(([each]) => `- ${each}`).join('\n') };
}

/** "feature/add-refunds" gives "Add refunds". */
function titleOf(branch: string): string {
  const words = branch.replace(/^.*\//, '').replace(/[-_]+/g, ' ').trim() || branch;
  return words.charAt(0).toUpperCase() + words.slice(1);
}
