import { setMaxListeners } from 'node:events';

/** Works on at most `limit` items at a time. The first error stops the rest, and is thrown once they have ended. */
export async function inParallel<Item, Result>(
  items: readonly Item[],
  { limit, signal }: { limit: number; signal: AbortSignal },
  work: (item: Item, signal: AbortSignal) => Promise<Result>,
): Promise<Result[]> {
  const halt = new AbortController();
  const interrupt = (): void => halt.abort(signal.reason);
  setMaxListeners(0, halt.signal);
  signal.addEventListener('abort', interrupt);
  const results: Result[] = [];
  const queue = items.entries();
  const worker = async (): Promise<void> => {
    for (const [at, item] of queue) {
      if (halt.signal.aborted) return;
      results[at] = await work(item, halt.signal);
    }
  };
  await Promise.all(
    Array.from({ length: Math.min(limit, items.length) }, () => worker().catch((error) => halt.abort(error))),
  );
  signal.removeEventListener('abort', interrupt);
  halt.signal.throwIfAborted();
  return results;
}
