import type { Store } from '../store/store.ts';

const KEY = 'ambient';

/** The user's own choice for this clone and its worktrees, which overrides the team's config. */
export function ambientChoice(store: Store): boolean | undefined {
  return store.notes.get<boolean>(KEY);
}

export function chooseAmbient(store: Store, enabled: boolean): void {
  store.notes.set(KEY, enabled);
}
