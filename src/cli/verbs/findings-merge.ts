import * as z from 'zod';
import { groupDuplicates } from '../../findings/duplicates.ts';
import type { Verb } from '../call.ts';
import { readJsonLines } from '../json-lines.ts';

const batch = z.object({
  findings: z.array(
    z.object({
      id: z.union([z.string(), z.number()]),
      reviewer: z.string(),
      path: z.string().nullable().default(null),
      line: z.number().nullable().default(null),
      text: z.string(),
    }),
  ),
});

export const findingsMerge: Verb = {
  name: 'findings merge',
  description: 'group duplicate findings, read as JSON Lines, as a review does',
  async run(call) {
    for (const { findings } of await readJsonLines(call, batch, '{"findings": [{id, reviewer, path, line, text}]}')) {
      const groups = groupDuplicates(findings).map((group) => group.map(({ id }) => id));
      call.print({ groups }, () => groups.map((ids) => ids.join('+')).join(' '));
    }
    return undefined;
  },
};
