import * as z from 'zod';
import { modelFor } from '../../../config/models.ts';
import type { Config } from '../../../config/schema.ts';
import { composeBrief, quoted } from '../../../context/brief.ts';
import type { Flow } from '../../../engine/flow.ts';
import { oneOf, optional, ReportReader, sentence } from '../../../engine/report-reader.ts';
import type { Checked, JobResult } from '../../../engine/workflow.ts';
import { oneLine } from '../../../text/printable.ts';

export interface Delivery {
  config: Config;
  branch: string;
  /** The branch or commit that the goal started from. */
  base: string;
  title: string;
  summary: string;
  issue?: number;
}

const actionSchema = z.object({
  action: oneOf(['push', 'pull_request', 'command', 'unsupported']),
  words: sentence,
  title: optional(sentence),
  body: optional(sentence),
  draft: optional(z.boolean()),
  base: optional(sentence),
  command: optional(sentence),
});

export type Action = z.output<typeof actionSchema>;

const JOINING = /\b(and|then|also|please|finally|first|next|afterwards?)\b|[^\p{L}]/giu;

/** Has an agent that only reads turn the user's words into actions. */
export function planDelivery(flow: Flow, delivery: Delivery, words: string): JobResult<Action[]> | undefined {
  const { config, branch, base, title, summary } = delivery;
  const brief = (job: string): string =>
    composeBrief({
      job,
      role: 'courier',
      sections: [
        ["The user's instructions", words],
        ['The goal', quoted(`It is on the branch ${branch}, which started from ${base}.`, `${title}\n\n${summary}`)],
      ],
      example: {
        actions: [
          {
            action: 'pull_request',
            words: 'Open a draft PR',
            title: 'Add refunds',
            body: 'Adds refunds.',
            draft: true,
          },
          { action: 'unsupported', words: 'tell the team in chat' },
        ],
      },
      fields: [
        '`action`: `push` pushes the branch. `pull_request` pushes it and opens a pull request. `command` runs a slash command that the instructions name. `unsupported` is anything else. They happen in your order.',
        '`words`: the part of the instructions that this entry answers, copied word for word. Together the entries must cover all of them.',
        "`title`, `body`, `draft` and `base` (optional, for `pull_request`): without them it has the goal's title and summary. Give `base` only if the instructions name that branch.",
        '`command` (for `command`): the command with its arguments, copied from the instructions, such as "/announce beta".',
      ],
    });
  const check = (raw: Record<string, unknown>): Checked<Action[]> => checkActions(oneLine(words), delivery, raw);
  const model = modelFor(config, 'judge');
  return flow.jobs('deliver', [{ name: 'courier', role: 'courier', model, files: [], brief, check }])[0];
}

function checkActions(instructions: string, delivery: Delivery, raw: Record<string, unknown>): Checked<Action[]> {
  const reader = new ReportReader(raw);
  const names = (text: string): boolean =>
    new RegExp(`(?<![\\w/-])${oneLine(text).replace(/[^\w\s]/g, '\\$&')}(?![\\w/-])`).test(instructions);
  const covered = new Set<number>();
  const actions = reader.list('actions', actionSchema, (action, where) => {
    const { base, command = '' } = action;
    const words = oneLine(action.words);
    const at = instructions.toLowerCase().indexOf(words.toLowerCase());
    if (at < 0) return reader.fault(`${where}.words: is not in the instructions. Copy it word for word.`);
    if (base && base !== delivery.base && !names(base)) {
      return reader.fault(`${where}.base: the instructions do not name ${base}.`);
    }
    if (action.action === 'command' && !(command.startsWith('/') && names(command))) {
      return reader.fault(`${where}.command: must be a slash command, copied from the instructions.`);
    }
    for (let offset = 0; offset < words.length; offset++) covered.add(at + offset);
    return action;
  });
  const dropped = instructions
    .replace(/./g, (character, at: number) => (covered.has(at) ? '\n' : character))
    .split('\n')
    .filter((rest) => rest.replace(JOINING, '') !== '')
    .map((rest) => rest.replace(/^[\s,.;]+|[\s,.;]+$/g, ''));
  for (const words of dropped) reader.fault(`actions: no entry's words cover "${words}".`);
  const unanswered = dropped.map((words): Action => ({ action: 'unsupported', words }));
  return { faults: reader.faults, report: [...actions, ...unanswered] };
}
