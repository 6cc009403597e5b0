import type { Repository } from './repository.ts';

const BATCH_BYTES = 32 * 1024 * 1024;

/** Reads many blobs without holding them all at once. Any that is larger than a batch is skipped. */
export function* eachBlob(repo: Repository, ids: readonly string[]): Generator<[id: string, bytes: Buffer]> {
  if (ids.length === 0) return;
  const input = `${[...new Set(ids)].join('\n')}\n`;
  let batch: string[] = [];
  let total = 0;
  for (const row of repo.git(['cat-file', '--batch-check'], { input }).split('\n')) {
    const [id = '', type, size] = row.split(' ');
    if (type !== 'blob' || Number(size) > BATCH_BYTES) continue;
    if (total + Number(size) > BATCH_BYTES) {
      yield* repo.readBlobs(batch);
      [batch, total] = [[], 0];
    }
    batch.push(id);
    total += Number(size);
  }
  yield* repo.readBlobs(batch);
}
