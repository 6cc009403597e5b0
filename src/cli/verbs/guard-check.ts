import * as z from 'zod';
import { loadConfig } from '../../config/load.ts';
import { locateRepository } from '../../git/locate.ts';
import { judgeCommand } from '../../guard/judge.ts';
import { placeAt } from '../../guard/paths.ts';
import { printable } from '../../text/printable.ts';
import type { Verb } from '../call.ts';
import { readJsonLines } from '../json-lines.ts';

export const guardCheck: Verb = {
  name: 'guard check',
  description: 'judge commands, read as JSON Lines, without running them',
  async run(call) {
    const project = locateRepository(call.folder)?.root ?? call.folder;
    const { config, warnings } = loadConfig(project);
    warnings.forEach(call.warn);
    const place = placeAt(call.folder, project);
    for (const { command } of await readJsonLines(call, z.object({ command: z.string() }), '{"command": "..."}')) {
      const result = judgeCommand(command, place, config).ruling ?? { decision: 'allow', rule: null, reason: null };
      call.print(result, () =>
        result.rule ? `${result.decision} (${result.rule}): ${printable(result.reason)}` : 'allow',
      );
    }
    return undefined;
  },
};
