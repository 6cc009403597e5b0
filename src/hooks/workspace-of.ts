import type { Workspace } from '../engine/workflow.ts';
import { Repository } from '../git/repository.ts';
import type { HookCall } from './hook-call.ts';

/** For a hook that has found a store. */
export function workspaceOf({ location, store }: HookCall): Workspace {
  if (!location || !store) throw new Error('The hook has no store.');
  return { repo: new Repository(location), store };
}
