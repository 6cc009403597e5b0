import { loadConfig } from '../../config/load.ts';
import { checkStaged } from '../../tasks/check-staged.ts';
import type { Verb } from '../call.ts';

export const scopeCheck: Verb = {
  name: 'scope-check',
  description: "check what is staged against the open task's scope, and for secrets",
  run(call) {
    const result = checkStaged(call.repo, call.storeIfUsed(), loadConfig(call.repo.root).config.hooks.scope_check);
    call.print(result, () => result.text || 'Nothing staged is outside the scope or looks secret.');
    return result.refused ? 1 : 0;
  },
};
