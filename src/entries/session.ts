import { runHook } from '../hooks/run-hook.ts';
import { session } from '../hooks/session.ts';

export const main = (): void => runHook('session', session);
