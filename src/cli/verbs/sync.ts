import { existsSync } from 'node:fs';
import { isMusterError, MusterError } from '../../errors.ts';
import { Store, storePath } from '../../store/store.ts';
import { ownWorktrees } from '../../upkeep/own-worktrees.ts';
import { findCopies } from '../../upkeep/sync/find-copies.ts';
import { syncReports } from '../../upkeep/sync/sync.ts';
import { syncText } from '../../upkeep/sync/sync-text.ts';
import type { Call, Verb } from '../call.ts';

export const sync: Verb = {
  name: 'sync',
  description: 'write missing reports again, and rebuild lost runs from their copies',
  flags: [{ usage: '--dry-run', help: 'say what it would do, and change nothing' }],
  run(call) {
    if (call.request.paths.length > 0) throw new MusterError('Nothing belongs after "--" here. Leave it out.');
    const { repo } = call;
    const dryRun = call.request.flags.dryRun === true;
    // No store is made unless there is something to put in it.
    const isWanted = storeIfSound(call) || (!dryRun && findCopies(ownWorktrees(repo)).found.length > 0);
    const store = isWanted ? call.store : Store.inMemory();
    const synced = syncReports({ repo, store }, dryRun);
    if (!isWanted) store.close();
    call.print({ dryRun, ...synced }, () => syncText(synced, dryRun, repo.root));
    return synced.failed.length > 0 ? 1 : 0;
  },
};

/** Opening a damaged store sets it aside, which is just when this verb is needed. */
function storeIfSound(call: Call): Store | undefined {
  const file = storePath(call.repo.commonDir);
  const wasThere = existsSync(file);
  try {
    return call.storeIfUsed();
  } catch (error) {
    if (!isMusterError(error) || !wasThere || existsSync(file)) throw error;
    call.warn(error.message.replace(/(?<=\.) Run .*/s, ''));
    return undefined;
  }
}
