import { join } from 'node:path';
import type { HookSettings } from '../config/hook-settings.ts';
import { type Location, locateRepository } from '../git/locate.ts';
import { type Place, placeAt } from '../guard/paths.ts';
import { INSTALL_ROOT } from '../install-root.ts';
import { Store } from '../store/store.ts';
import type { Task } from '../store/tasks.ts';
import type { HookInput } from './protocol.ts';
import { readSettings } from './settings.ts';

/** Bundles of their own, so that a hook with nothing to do loads neither zod nor git nor the engine. */
interface Bundles {
  conductor: typeof import('../entries/conductor.ts');
  config: typeof import('../entries/config.ts');
  taskmaster: typeof import('../entries/taskmaster.ts');
  usher: typeof import('../entries/usher.ts');
  warden: typeof import('../entries/warden.ts');
}

/** One firing of a hook. Nothing is opened until it is asked for. */
export class HookCall {
  /** What went wrong on the way without stopping the hook. */
  readonly failures: unknown[] = [];
  private located: Location | null | undefined;
  private opened: Store | null | undefined;
  private read: HookSettings | undefined;

  constructor(readonly input: HookInput) {}

  get location(): Location | null {
    if (this.located === undefined) this.located = locateRepository(this.input.cwd);
    return this.located;
  }

  get place(): Place {
    return placeAt(this.input.cwd, this.location?.root ?? process.env.CLAUDE_PROJECT_DIR ?? this.input.cwd);
  }

  /** Null where Muster was never used, or where the store cannot be opened: the guard works without it. */
  get store(): Store | null {
    if (this.opened !== undefined) return this.opened;
    this.opened = null;
    try {
      this.opened = this.location && Store.openIfUsed(this.location.commonDir);
    } catch (error) {
      this.failures.push(error);
    }
    return this.opened;
  }

  get settings(): HookSettings {
    this.read ??= readSettings(this);
    return this.read;
  }

  /** This worktree's open task, whoever started it. */
  get task(): Task | undefined {
    return this.location ? this.store?.tasks.openIn(this.location.root) : undefined;
  }

  /** The open task, unless it is another conversation's. */
  get ownTask(): Task | undefined {
    const { task } = this;
    return task && (task.session ?? this.input.session_id) === this.input.session_id ? task : undefined;
  }

  /** Whether this is the main model of a conversation that drives a run. */
  get drivesRun(): boolean {
    return !this.input.agent_id && (this.store?.runs.drivenBy(this.input.session_id).length ?? 0) > 0;
  }

  /** Whether the caller is one of Muster's own agents, in a conversation or under the terminal driver. */
  get byMusterAgent(): boolean {
    return Boolean(process.env.MUSTER_JOB) || String(this.input.agent_type).startsWith('muster:');
  }

  bundle<Name extends keyof Bundles>(name: Name): Bundles[Name] {
    return require(join(INSTALL_ROOT, 'dist', `${name}.js`));
  }

  /** Records a decision. The decision stands even if the store cannot take it. */
  log(type: string, data: object): void {
    try {
      this.store?.events.log(type, { ...data, session: this.input.session_id, agent: this.input.agent_type });
    } catch (error) {
      this.failures.push(error);
    }
  }
}
