import { groupBy } from '../../group-by.ts';
import { count, listSome } from '../../text/count.ts';
import { listing } from '../listing.ts';
import type { Collected } from './collect.ts';
import type { Kind } from './sweep.ts';

type Item = Collected['removed'][number] & { why?: string };

const NOUNS: Record<Kind, [one: string, many?: string]> = {
  worktree: ['worktree'],
  branch: ['branch', 'branches'],
  snapshot: ['snapshot'],
  fetched: ['fetched commit'],
  checkpoint: ['checkpoint'],
  briefs: ['folder of briefs', 'folders of briefs'],
  scratch: ['piece of scratch', 'pieces of scratch'],
  cache: ['cache'],
  store: ['store'],
};

export function collectedText({ removed, kept, failed }: Collected, dryRun: boolean, root: string): string {
  return listing(
    [
      ['Nothing to remove.', removed.length === 0],
      [dryRun ? 'Would remove:' : 'Removed:', lines(removed)],
      [dryRun ? 'Would keep:' : 'Kept:', lines(kept)],
      ['Could not remove:', lines(failed)],
    ],
    root,
  );
}

/** One line for each kind and reason. */
function lines(items: readonly Item[]): string[] {
  return [...groupBy(items, ({ kind, why }) => `${kind} ${why}`).values()].map((group) => {
    const { kind, why } = group[0] as Item;
    const names = group.map(({ name }) => name.replace(/^refs\/muster\/\w+\/([0-9a-f]{12})[0-9a-f]+$/, '$1'));
    const what = kind === 'cache' ? names.join(', ') : `${count(names.length, ...NOUNS[kind])} (${listSome(names, 3)})`;
    return why ? `${what}: ${group.length > 1 && kind !== 'cache' ? why.replace(/^it /, 'each ') : why}` : what;
  });
}
