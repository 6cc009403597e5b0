import { postToolUse } from '../hooks/post-tool-use.ts';
import { runHook } from '../hooks/run-hook.ts';

export const main = (): void => runHook('post-tool-use', postToolUse);
