import { lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Repository } from '../git/repository.ts';
import { decodeText } from '../text/decode.ts';
import { type Entry, fileOf, KINDS, KNOWLEDGE_FOLDER, parseEntries } from './entry-format.ts';

export function entriesAt(repo: Repository, revision: string): Entry[] {
  const texts = repo.readTexts(revision, KINDS.map(fileOf));
  return KINDS.flatMap((kind) => parseEntries(kind, texts.get(fileOf(kind)) ?? ''));
}

export function entriesInWorktree(repo: Repository): Entry[] {
  return KINDS.flatMap((kind) => parseEntries(kind, decodeText(bytesInWorktree(repo, fileOf(kind)))));
}

/** Empty for a file that is missing, or that is not the worktree's own. */
export function bytesInWorktree(repo: Repository, path: string): Buffer {
  const file = join(repo.root, path);
  const readable = obstacleTo(repo, path) === undefined && lstatSync(file, { throwIfNoEntry: false });
  return readable ? readFileSync(file) : Buffer.alloc(0);
}

/** What stands where a plain folder or file belongs. A branch can commit a link, which could lead anywhere. */
export function obstacleTo(repo: Repository, path: string): string | undefined {
  return ['.muster', KNOWLEDGE_FOLDER, path].find((part) => {
    const stats = lstatSync(join(repo.root, part), { throwIfNoEntry: false });
    return stats !== undefined && !(part === path ? stats.isFile() : stats.isDirectory());
  });
}

/** Every entry that a commit of this branch removed or reworded, as it stood before. */
export function formerEntries(repo: Repository): Entry[] {
  const plain = ['--format=', '--no-color', '--no-ext-diff', '--no-textconv', '--no-show-signature', '--no-renames'];
  return KINDS.flatMap((kind) => {
    const log = repo.tryGit(['log', '--patch', '--unified=0', ...plain, 'HEAD', '--', fileOf(kind)]) ?? '';
    const removed = log.split('\n').map((line) => (line.startsWith('-') ? line.slice(1) : '# '));
    return parseEntries(kind, removed.join('\n'));
  });
}
