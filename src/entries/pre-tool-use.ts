import { preToolUse } from '../hooks/pre-tool-use.ts';
import { runHook } from '../hooks/run-hook.ts';

export const main = (): void => runHook('pre-tool-use', preToolUse);
