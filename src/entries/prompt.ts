import { prompt } from '../hooks/prompt.ts';
import { runHook } from '../hooks/run-hook.ts';

export const main = (): void => runHook('prompt', prompt);
