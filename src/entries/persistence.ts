import { persistence } from '../hooks/persistence.ts';
import { runHook } from '../hooks/run-hook.ts';

export const main = (): void => runHook('persistence', persistence);
