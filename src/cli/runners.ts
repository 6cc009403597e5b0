import type { Config } from '../config/schema.ts';
import type { Runners } from '../engine/runner/attempt.ts';
import { MusterError } from '../errors.ts';
import { defaultBase } from '../git/branches.ts';
import type { Repository } from '../git/repository.ts';
import { rulesFor } from '../hooks/agent-rules.ts';

export function namesOtherCli({ runner }: Config): boolean {
  return Object.values(runner.commands).some((command) => command.length > 0);
}

/** `config` is the settled config of `repo`, or the defaults where there is no repository. */
export function runnersOf(config: Config, repo: Repository | undefined): Runners {
  const { concurrency, timeout_seconds, commands } = config.runner;
  // The settled config is then HEAD's, and HEAD may be somebody's pull request.
  if (repo && namesOtherCli(config) && defaultBase(repo) === null && repo.git(['remote']) !== '') {
    throw new MusterError(
      '[runner.commands] counts only as merged into the default branch, and this clone does not know which that is. Fetch it, and run `git remote set-head origin --auto`.',
    );
  }
  return {
    concurrency,
    timeoutSeconds: timeout_seconds,
    mustRead: (agent) => rulesFor(agent, config).rules.get('read_code') === 'block',
    commandFor: (agent) => commands[agent.replace(/^muster:/, '')] ?? commands.default ?? [],
  };
}
