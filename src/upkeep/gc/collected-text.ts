import { count, listSome } from '../../text/count.ts';
import { listing } from '../listing.ts';
import type { Collected } from './collect.ts';
import type { Kind } from './sweep.ts';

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
function lines(items: readonly { kind: Kind; name: string; why?: string }[]): string[] {
  const groups = new Map<string, { kind: Kind; why?: string; names: string[] }>();
  for (const { kind, name, why } of items) {
    const group = groups.get(`${kind} ${why}`) ?? { kind, why, names: [] };
    group.names.push(name.replace(/^refs\/muster\/\w+\/([0-9a-f]{12})[0-9a-f]+$/, '$1'));
    groups.set(`${kind} ${why}`, group);
  }
  return [...groups.values()].map(({ kind, why, names }) => {
    const what = kind === 'cache' ? names.join(', ') : `${count(names.length, ...NOUNS[kind])} (${listSome(names, 3)})`;
    return why ? `${what}: ${why}` : what;
  });
}
