import type { Repository } from './repository.ts';

/**
 * The bytes of files in a revision, with symlinks followed. A link that dangles or leaves the repository is absent.
 * `admit` sees each size before anything is read, and may throw, or leave the file out.
 */
export function readLinked(
  repo: Repository,
  revision: string,
  paths: readonly string[],
  admit: (path: string, size: number) => boolean,
): Map<string, Buffer> {
  // Git takes one name per line.
  const asked = paths.filter((path) => !/[\r\n]/.test(path));
  if (asked.length === 0) return new Map();
  const input = asked.map((path) => `${revision}:${path}\n`).join('');
  const output = repo.gitBytes(['cat-file', '--batch-check', '--follow-symlinks'], { input });

  const ids = new Map<string, string>();
  let at = 0;
  for (const path of asked) {
    const end = output.indexOf(0x0a, at);
    const header = output.toString('latin1', at, end);
    // A link that cannot be followed is answered with a second line, of the stated size.
    const extra = /^(?:symlink|dangling|loop|notdir) (\d+)$/.exec(header)?.[1];
    at = end + 1 + (extra === undefined ? 0 : Number(extra) + 1);
    const [, id, size] = /^([0-9a-f]+) blob (\d+)$/.exec(header) ?? [];
    if (id !== undefined && admit(path, Number(size))) ids.set(path, id);
  }

  const blobs = repo.readBlobs(ids.values());
  const files = new Map<string, Buffer>();
  for (const [path, id] of ids) {
    const bytes = blobs.get(id);
    if (bytes !== undefined) files.set(path, bytes);
  }
  return files;
}
