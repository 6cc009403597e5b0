import { tmpdir } from 'node:os';
import { MusterError } from '../../errors.ts';
import { Store } from '../../store/store.ts';
import { count } from '../../text/count.ts';
import { collect } from '../../upkeep/gc/collect.ts';
import { collectedText } from '../../upkeep/gc/collected-text.ts';
import { countLostRuns } from '../../upkeep/sync/lost-runs.ts';
import type { Verb } from '../call.ts';

const DEFAULT_DAYS = 14;

export const gc: Verb = {
  name: 'gc',
  description: 'remove old scratch and refs, and worktrees whose work is merged',
  flags: [
    { usage: '--dry-run', help: 'say what it would remove, and change nothing' },
    { usage: '--older-than <days>', help: `keep what was used within this many days (${DEFAULT_DAYS})` },
  ],
  run(call) {
    if (call.request.paths.length > 0) throw new MusterError('Nothing belongs after "--" here. Leave it out.');
    const typed = call.flag('olderThan') ?? String(DEFAULT_DAYS);
    if (!/^\d{1,5}$/.test(typed))
      throw new MusterError(`--older-than takes a whole number of days from 0, not "${typed}".`);
    const { repo } = call;
    const [days, dryRun] = [Number(typed), call.request.flags.dryRun === true];
    const used = call.storeIfUsed();
    const store = used ?? Store.inMemory();
    const lost = countLostRuns({ repo, store });
    if (lost > 0) {
      throw new MusterError(
        `The store has lost ${count(lost, 'run')}, so gc cannot tell what is still needed. Run \`muster sync\` first.`,
      );
    }
    const collected = collect({ repo, store }, { days, dryRun, now: Date.now(), temporary: tmpdir() });
    if (!used) store.close();
    call.print({ dryRun, olderThanDays: days, ...collected }, () => collectedText(collected, dryRun, repo.root));
    return collected.failed.length > 0 ? 1 : 0;
  },
};
