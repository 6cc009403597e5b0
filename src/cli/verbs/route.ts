import * as z from 'zod';
import { route } from '../../router/route.ts';
import type { Verb } from '../call.ts';
import { readJsonLines } from '../json-lines.ts';

export const routeVerb: Verb = {
  name: 'route',
  description: 'classify prompts, read as JSON Lines',
  async run(call) {
    for (const { prompt } of await readJsonLines(call, z.object({ prompt: z.string() }), '{"prompt": "..."}')) {
      const { intent, depth, allWorktrees } = route(prompt);
      call.print({ intent, depth, allWorktrees }, () => `${intent} ${depth}${allWorktrees ? ', all worktrees' : ''}`);
    }
    return undefined;
  },
};
