import type { Call } from '../call.ts';

/** Gives what it found, or throws the cause and the fix. A warning is for what Muster can do without. */
export type Check = (call: Call) => string | { warning: string };
