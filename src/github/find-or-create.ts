import { GitHubError } from './client.ts';

/** Creates a thing on GitHub unless it is there. Safe to repeat. */
export function findOrCreate<T>(find: () => T | null, create: () => T): T {
  const earlier = find();
  if (earlier) return earlier;
  try {
    return create();
  } catch (error) {
    // The answer may have been lost, or someone else may have been quicker.
    const mayExist = error instanceof GitHubError && (error.kind === 'connection' || error.kind === 'rejected');
    const made = mayExist && find();
    if (made) return made;
    throw error;
  }
}
