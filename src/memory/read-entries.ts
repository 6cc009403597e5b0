import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { isMusterError, MusterError } from '../errors.ts';
import { blobSizes } from '../git/each-blob.ts';
import { shortId } from '../git/history.ts';
import type { Repository } from '../git/repository.ts';
import type { EntryKind } from '../store/knowledge.ts';
import { count } from '../text/count.ts';
import { globFault } from '../text/glob-fault.ts';
import { checkSize, megabytes, readIfThere, userText } from '../text/read-user-file.ts';
import { type Entry, entriesOf, entryBlocks, fileOf, KINDS, KNOWLEDGE_FOLDER } from './entry-format.ts';

const MOST_MEGABYTES = 4;
const MOST_ENTRIES = 10_000;
const PRUNE = 'Delete the entries that no longer matter.';
const LIMIT = megabytes(MOST_MEGABYTES, PRUNE);

export function entriesAt(repo: Repository, revision: string): Entry[] {
  return KINDS.flatMap((kind) => entriesOfKindAt(repo, revision, kind));
}

/** For a commit whose faults must stop nothing: the user may have mended them since, or a stranger made them. */
export function readableEntriesAt(repo: Repository, revision: string): Entry[] {
  return KINDS.flatMap((kind) => {
    try {
      return entriesOfKindAt(repo, revision, kind);
    } catch (error) {
      if (!isMusterError(error)) throw error;
      return [];
    }
  });
}

function entriesOfKindAt(repo: Repository, revision: string, kind: EntryKind): Entry[] {
  const blob = repo.listFiles(revision).get(fileOf(kind));
  if (blob === undefined) return [];
  const name = `${fileOf(kind)} in commit ${shortId(revision)}`;
  checkSize(blobSizes(repo, [blob]).get(blob) ?? 0, name, LIMIT);
  return entriesIn(kind, repo.readBlobs([blob]).get(blob) ?? Buffer.alloc(0), name);
}

export function entriesInWorktree(repo: Repository): Entry[] {
  return KINDS.flatMap((kind) => entriesIn(kind, bytesInWorktree(repo, fileOf(kind)), fileOf(kind)));
}

/** Throws if the file is past a limit, or is no text. `name` starts each error. */
export function entriesIn(kind: EntryKind, bytes: Buffer, name: string): Entry[] {
  checkSize(bytes.length, name, LIMIT);
  const blocks = entryBlocks(kind, userText(bytes, name));
  if (blocks.length > MOST_ENTRIES) {
    throw new MusterError(`${name} has more than ${count(MOST_ENTRIES, 'entry', 'entries')}. ${PRUNE}`);
  }
  const entries = entriesOf(kind, blocks);
  for (const { id, paths } of entries) {
    const [fault] = paths.flatMap((path) => (/[*?{]/.test(path) && globFault(path)) || []);
    if (fault) throw new MusterError(`${name}: in ${id}, ${fault}`);
  }
  return entries;
}

/** Empty for a file that is missing, or that is not the worktree's own. */
export function bytesInWorktree(repo: Repository, path: string): Buffer {
  const bytes = obstacleTo(repo, path) === undefined ? readIfThere(join(repo.root, path), path, LIMIT) : null;
  return bytes ?? Buffer.alloc(0);
}

/** What stands where a plain folder or file belongs. A branch can commit a link, which could lead anywhere. */
export function obstacleTo(repo: Repository, path: string): string | undefined {
  return ['.muster', KNOWLEDGE_FOLDER, path].find((part) => {
    const stats = lstatSync(join(repo.root, part), { throwIfNoEntry: false });
    return stats !== undefined && !(part === path ? stats.isFile() : stats.isDirectory());
  });
}
