import { runHook } from '../hooks/run-hook.ts';
import { stop } from '../hooks/stop.ts';

export const main = (): void => runHook('stop', stop);
