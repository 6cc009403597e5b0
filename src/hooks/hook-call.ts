import { join } from 'node:path';
import { type Location, locateRepository } from '../git/locate.ts';
import { INSTALL_ROOT } from '../install-root.ts';
import { Store } from '../store/store.ts';
import type { HookInput } from './protocol.ts';

/** One firing of a hook. Nothing is opened until it is asked for. */
export class HookCall {
  private located: Location | null | undefined;
  private opened: Store | null | undefined;

  constructor(readonly input: HookInput) {}

  get location(): Location | null {
    if (this.located === undefined) this.located = locateRepository(this.input.cwd);
    return this.located;
  }

  /** Null where Muster was never used. */
  get store(): Store | null {
    if (this.opened === undefined) this.opened = this.location && Store.openIfUsed(this.location.commonDir);
    return this.opened;
  }

  /** The engine and the workflows: a bundle of its own, so that a hook with nothing to do never loads it. */
  get conductor(): typeof import('../entries/conductor.ts') {
    return require(join(INSTALL_ROOT, 'dist', 'conductor.js'));
  }

  /** Whether this is the main model of a conversation that drives a run. */
  get drivesRun(): boolean {
    return !this.input.agent_id && (this.store?.runs.drivenBy(this.input.session_id).length ?? 0) > 0;
  }
}
