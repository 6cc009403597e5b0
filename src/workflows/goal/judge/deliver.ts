import type { Flow } from '../../../engine/flow.ts';
import { isMusterError } from '../../../errors.ts';
import { listBranches } from '../../../git/branches.ts';
import type { Repository } from '../../../git/repository.ts';
import { GitHub } from '../../../github/client.ts';
import { openPull } from '../../../github/open-pull.ts';
import { repositoryOf } from '../../../github/remote.ts';
import { safeProse } from '../../../github/safe-text.ts';
import { blocks } from '../../../report/markdown.ts';
import { oneLine } from '../../../text/printable.ts';
import { maskSecrets } from '../../../text/secrets.ts';
import { deliverByCommand } from './deliver-by-command.ts';
import { type Action, type Delivery, planDelivery } from './plan-delivery.ts';
import { pushGoal } from './push-goal.ts';

/** Does what `on_completion_instructions` ask, and gives a line on what was and was not done. Empty without any. */
export function deliverGoal(flow: Flow, delivery: Delivery): string {
  const instructions = delivery.config.delivery.goal.on_completion_instructions.trim();
  if (!instructions) return '';
  const planned = planDelivery(flow, delivery, instructions);
  if (!planned?.report) return tidy(notDone(instructions, `No actions were planned: ${planned?.failure}`));
  let failed = false;
  const lines = planned.report.map((action, at) => {
    if (action.action === 'unsupported') return notDone(action.words, 'Muster has no action for it.');
    if (failed) return notDone(action.words, 'An earlier action failed.');
    const key = `deliver-${at + 1}`;
    const { ok, line } = flow.exec(key, `Deliver ${delivery.branch}: ${oneLine(action.words)}`, async () => {
      try {
        return { ok: true, line: await perform(flow, delivery, action, key) };
      } catch (error) {
        if (isMusterError(error)) return { ok: false, line: tidy(notDone(action.words, error.message)) };
        throw error;
      }
    });
    failed = !ok;
    return line;
  });
  return tidy(lines.join(' '));
}

async function perform(flow: Flow, delivery: Delivery, action: Action, key: string): Promise<string> {
  if (action.action === 'command')
    return deliverByCommand(flow, delivery, action.command ?? '', `${flow.run.id}:${key}`);
  if (action.action === 'pull_request') return proposeGoal(flow.repo, delivery, action);
  return `Pushed ${delivery.branch} to ${pushGoal(flow.repo, delivery).remote}.`;
}

function proposeGoal(repo: Repository, delivery: Delivery, action: Action): string {
  const { branch, issue } = delivery;
  const { repository } = repositoryOf(repo);
  const github = new GitHub(repo.root);
  const named = action.base ?? delivery.base;
  const base =
    listBranches(repo).find(({ name }) => name === named)?.short ??
    (named === delivery.base ? github.get<{ default_branch: string }>(`repos/${repository}`).default_branch : named);
  pushGoal(repo, delivery);
  const title = tidy(action.title ?? delivery.title);
  const body = blocks(
    safeProse(action.body ?? delivery.summary, 10_000),
    issue === undefined ? '' : `Closes #${issue}`,
  );
  const { number } = openPull(github, repo, { branch, base, title, body, draft: action.draft });
  return `Pull request: ${repository}#${number}.`;
}

function notDone(words: string, why: string): string {
  return `Not done: "${words}". ${why}`;
}

function tidy(text: string): string {
  return oneLine(maskSecrets(text));
}
