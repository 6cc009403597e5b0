import * as z from 'zod';
import { splitAtCommas } from '../cli/finding-ids.ts';
import { list } from '../cli/verbs/findings.ts';
import { dismiss } from '../cli/verbs/findings-decide.ts';
import { show } from '../cli/verbs/show.ts';
import { findingById } from '../findings/decide.ts';
import { CLASSES, SEVERITIES, STATUSES } from '../findings/finding.ts';
import { oneLine } from '../text/printable.ts';
import { RUN } from './run-tools.ts';
import { DECIDES, READS, type Tool, text, tool } from './tool.ts';

const IDS = z.array(z.string().regex(/^f\d+$/i, "must be a finding's id, such as f3"));

export const FINDING_TOOLS: Tool[] = [
  tool({
    name: 'muster_show',
    title: 'Show a run',
    description: "Get a run's status, verdict, summary and findings, and the path of its report.",
    input: { run: RUN, all: z.boolean().optional().describe('Include findings under confidence 60.') },
    annotations: READS,
    run: ({ run, all }, desk) => desk.use(show, { words: run ? [run] : [], flags: { all } }),
  }),
  tool({
    name: 'muster_findings',
    title: 'List findings',
    description: "List this branch's open findings, gravest first. Each filter narrows the list.",
    input: {
      ids: IDS.optional().describe('Just these, whatever their status. Filters then do not apply.'),
      status: z.array(z.enum(STATUSES)).optional(),
      severity: z.array(z.enum(SEVERITIES)).optional(),
      class: z.array(z.enum(CLASSES)).optional(),
      reviewer: z.array(text('A job or a focus, such as security.')).optional(),
      file: z.array(text("A file, folder or glob, from the repository's root.")).optional(),
      branch: text('Another branch.').optional(),
      all: z.boolean().optional().describe('Include closed findings and those under confidence 60.'),
    },
    annotations: READS,
    run: async ({ ids, ...flags }, desk) => ({ findings: await desk.use(list, { words: ids, flags }) }),
  }),
  tool({
    name: 'muster_dismiss',
    title: 'Dismiss findings',
    description:
      'Set findings aside while their code is unchanged, and get the new verdict. Only when the user has decided so.',
    input: { ids: IDS.min(1), reason: text("The user's reason. Later reviewers are told it.") },
    annotations: DECIDES,
    explain({ ids, reason }, desk) {
      const found = desk.open((call) => splitAtCommas(ids).map((id) => findingById(call.storeIfUsed(), id).finding));
      const lines = found.map(({ id, severity, title }) => `${id} (${severity}): ${oneLine(title)}`);
      return [...lines, `Reason: ${reason}`].join('\n');
    },
    goesUnasked: () => true,
    run: ({ ids, reason }, desk) => desk.use(dismiss, { words: ids, flags: { reason } }),
  }),
];
