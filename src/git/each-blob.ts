import type { Repository } from './repository.ts';
import { TooMuchOutput } from './run-git.ts';

/** No larger file is ever read. */
export const LARGEST_FILE_BYTES = 32 * 2 ** 20;

/** Ids that name no blob are absent from the result. */
export function blobSizes(repo: Repository, ids: readonly string[]): Map<string, number> {
  const sizes = new Map<string, number>();
  if (ids.length === 0) return sizes;
  const input = `${[...new Set(ids)].join('\n')}\n`;
  for (const row of repo.git(['cat-file', '--batch-check', '--buffer'], { input }).split('\n')) {
    const [id = '', type, size] = row.split(' ');
    if (type === 'blob') sizes.set(id, Number(size));
  }
  return sizes;
}

/** Reads many blobs without holding them all at once. Any that is larger than a batch is skipped. */
export function* eachBlob(repo: Repository, ids: readonly string[]): Generator<[id: string, bytes: Buffer]> {
  try {
    // Nearly always they fit in one batch, and asking for sizes would open each object twice.
    return yield* repo.readBlobs(ids, LARGEST_FILE_BYTES);
  } catch (error) {
    if (!(error instanceof TooMuchOutput)) throw error;
  }
  let batch: string[] = [];
  let total = 0;
  for (const [id, size] of blobSizes(repo, ids)) {
    if (size > LARGEST_FILE_BYTES) continue;
    if (total + size > LARGEST_FILE_BYTES) {
      yield* repo.readBlobs(batch);
      [batch, total] = [[], 0];
    }
    batch.push(id);
    total += size;
  }
  yield* repo.readBlobs(batch);
}
