import { runHook } from '../hooks/run-hook.ts';
import { shepherd } from '../hooks/shepherd.ts';

export const main = (): void => runHook('shepherd', shepherd);
