import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { loadConfig } from '../../config/load.ts';
import { CONFIG_FILE } from '../../config/settings-file.ts';
import { configTemplate } from '../../config/template.ts';
import { installHook, removeHook } from '../../git/pre-commit-hook.ts';
import { checkStaged } from '../../tasks/check-staged.ts';
import type { Verb } from '../call.ts';

export const init: Verb = {
  name: 'init',
  description: 'write a commented config and install the git pre-commit check',
  flags: [{ usage: '--remove', help: 'take the pre-commit check out again' }],
  run(call) {
    const { repo } = call;
    if (call.request.flags.remove) {
      const removed = removeHook(repo);
      return call.print({ removed }, () =>
        removed.length > 0
          ? `Took the check out of ${removed.join(', ')}. The config is kept.`
          : 'The check is not installed.',
      );
    }
    const config = join(repo.root, CONFIG_FILE);
    const kept = existsSync(config);
    mkdirSync(dirname(config), { recursive: true });
    if (!kept) writeFileSync(config, configTemplate(), { flag: 'wx' });
    const hooks = installHook(repo);
    call.store.events.log('init', { hooks });
    return call.print(
      { config, hooks },
      () => `${kept ? 'Kept' : 'Wrote'} ${config}.\nInstalled the pre-commit check in ${hooks.join(', ')}.`,
    );
  },
};

export const scopeCheck: Verb = {
  name: 'scope-check',
  description: "check what is staged against the open task's scope, and for secrets",
  run(call) {
    const result = checkStaged(call.repo, call.storeIfUsed(), loadConfig(call.repo.root).config.hooks.scope_check);
    call.print(result, () => result.text || 'Nothing staged is outside the scope or looks secret.');
    return result.refused ? 1 : 0;
  },
};
