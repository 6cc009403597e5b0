import { runInThisContext } from 'node:vm';
import { codeOf } from '../errors.ts';

const SLOT = 'musterTimedWork';

/** Nothing if `work` was stopped. Only V8's own timer can stop a regular expression that backtracks without end. */
export function withinTime<T>(milliseconds: number, work: () => T): T | undefined {
  // Through a global, since making a context of its own would cost a hook a millisecond.
  Reflect.set(globalThis, SLOT, work);
  try {
    return runInThisContext(`${SLOT}()`, { timeout: milliseconds });
  } catch (error) {
    if (codeOf(error) !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    return undefined;
  } finally {
    Reflect.deleteProperty(globalThis, SLOT);
  }
}
