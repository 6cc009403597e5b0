import { dirname } from 'node:path';
import { groupBy } from '../../group-by.ts';
import { reportPlace } from '../../store/report-place.ts';
import { count } from '../../text/count.ts';
import { type Listing, listing } from '../listing.ts';
import type { Synced } from './sync.ts';

export function syncText(synced: Synced, dryRun: boolean, root: string): string {
  const { rebuilt, renumbered, moved, rendered, copied, lost, skipped, failed } = synced;
  const did = (done: string, would: string): string => (dryRun ? `Would ${would}` : done);
  const folders = groupBy(rendered, ({ run, path }) => `${run}: ${reportPlace(path)?.folder ?? dirname(path)}`);
  const why = (each: { path: string; why: string }): string => `${each.path}: ${each.why.replace(/\.$/, '')}.`;
  const parts: Listing[] = [
    [
      `${did('Followed', 'follow')} ${count(moved.length, 'moved worktree')}:`,
      moved.map(({ from, to }) => `${from} is now ${to}`),
    ],
    [
      `${did('Rebuilt', 'rebuild')} ${count(rebuilt.length, 'run')}:`,
      rebuilt.map(({ run, workflow, branch }) => `${run} ${workflow} on ${branch}`),
    ],
    [
      `${did('Changed', 'change')} ${count(renumbered.length, 'id')}, since the store has newer runs. Report files that exist keep the old ids:`,
      renumbered.map(({ from, to }) => `${from} becomes ${to}`),
    ],
    [
      `${did('Wrote', 'write')} ${count(rendered.length, 'missing report file')}:`,
      [...folders].map(([folder, files]) => `${folder} (${count(files.length, 'file')})`),
    ],
    [
      `${did('Wrote', 'write')} the copy of ${count(new Set(copied.map(({ run }) => run)).size, 'run')}.`,
      copied.length > 0,
    ],
    [`Cannot write ${count(lost.length, 'report')} again:`, lost.map((each) => `${each.run}: ${why(each)}`)],
    [`Skipped ${count(skipped.length, 'copy', 'copies')}:`, skipped.map(why)],
    [`Could not write ${count(failed.length, 'file')}:`, failed.map(why)],
  ];
  return listing(parts, root) || 'Nothing to do: the store and the reports agree.';
}
