import { lstatSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { codeOf } from '../../errors.ts';
import { everTracked } from '../../git/ever-tracked.ts';
import type { Repository } from '../../git/repository.ts';
import { COPY_ENDING, COPY_FORMAT, checksumOf, type RunCopy } from '../../store/run-copy.ts';
import { decodeText } from '../../text/decode.ts';
import { entriesOf, reportFolders } from '../entries.ts';
import { copySchema } from './copy-schema.ts';

const MOST_MEGABYTES = 64;

export interface FoundCopy {
  path: string;
  /** The worktree that it lies in, and where that was when it was written. */
  root: string;
  writtenIn: string;
  copy: RunCopy;
}

export interface Skipped {
  path: string;
  why: string;
}

export interface UnusableCopy extends Skipped {
  /** Only a damaged copy may be replaced by a sound one. */
  isDamaged?: true;
}

/** Every copy beside a report in these worktrees. */
export function findCopies(worktrees: readonly Repository[]): { found: FoundCopy[]; unusable: UnusableCopy[] } {
  const read = worktrees.flatMap((worktree) => {
    const { root } = worktree;
    const paths = reportFolders(root).flatMap((folder) =>
      entriesOf(folder).flatMap(({ name }) => (name.endsWith(COPY_ENDING) ? join(folder, name) : [])),
    );
    const tracked = paths.length > 0 ? everTracked(worktree, COPY_ENDING) : new Set();
    return paths.map((path) =>
      tracked.has(relative(root, path).replaceAll(sep, '/').toLowerCase())
        ? { path, why: 'git tracks it or once did, so anyone who can push a branch may have written it' }
        : readCopy(path, root),
    );
  });
  return { found: read.filter((each) => 'copy' in each), unusable: read.filter((each) => 'why' in each) };
}

function readCopy(path: string, root: string): FoundCopy | UnusableCopy {
  const damaged = (how: string): UnusableCopy => ({ path, why: `it is damaged (${how})`, isDamaged: true });
  try {
    const stats = lstatSync(path);
    if (!stats.isFile()) return { path, why: 'it is not a plain file' };
    if (stats.size > MOST_MEGABYTES * 2 ** 20) return { path, why: `it is over ${MOST_MEGABYTES} MB` };
    const { format, root: writtenIn, checksum, copy } = JSON.parse(decodeText(readFileSync(path)));
    if (typeof format === 'number' && format > COPY_FORMAT) {
      return { path, why: `a newer Muster wrote it (format ${format}; this one reads ${COPY_FORMAT}). Update Muster` };
    }
    if (format !== COPY_FORMAT || typeof writtenIn !== 'string' || !copy) return damaged('it is no copy of a run');
    if (checksumOf(JSON.stringify(copy)) !== checksum) return damaged('its checksum does not match');
    const [issue] = copySchema.safeParse(copy).error?.issues ?? [];
    return issue ? damaged(`${issue.path.join('.')}: ${issue.message}`) : { path, root, writtenIn, copy };
  } catch (error) {
    const code = codeOf(error);
    if (code) return { path, why: `it cannot be read (${code})` };
    return damaged(error instanceof RangeError ? 'it is nested too deeply' : 'it is not a whole JSON object');
  }
}
