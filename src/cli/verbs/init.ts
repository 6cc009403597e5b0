import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CONFIG_FILE } from '../../config/settings-file.ts';
import { configTemplate } from '../../config/template.ts';
import { installHook, removeHook } from '../../git/pre-commit-hook.ts';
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
