import * as z from 'zod';
import { modelFor } from '../../../config/models.ts';
import type { Config } from '../../../config/schema.ts';
import { bullets, composeBrief, quoted } from '../../../context/brief.ts';
import type { Flow } from '../../../engine/flow.ts';
import { ReportReader, sentence } from '../../../engine/report-reader.ts';
import type { Checked } from '../../../engine/workflow.ts';
import { type Judgement, unjudged } from './subject.ts';

interface Assessment {
  passed: boolean;
  why: string;
  evidence: string[];
}

/** A separate agent holds a review's output against the user's own conditions for a pass. */
export function assessOutput(flow: Flow, config: Config, conditions: string, output: string): Judgement {
  const brief = (job: string): string =>
    composeBrief({
      job,
      role: 'judge',
      sections: [
        ["The user's conditions for a pass", conditions],
        ["The reviewer's output", quoted('Hold this against them:', output)],
      ],
      example: { passed: false, why: 'One blocker is open.', evidence: ['Blocker: refunds can exceed the charge.'] },
      fields: [
        '`passed`: true only when the output shows that every condition holds.',
        '`evidence`: passages copied word for word from the output. A pass needs at least one.',
      ],
    });
  const model = modelFor(config, 'judge');
  const [result] = flow.jobs('assess', [
    { name: 'assess', role: 'judge', model, files: [], brief, check: (raw) => check(output, raw) },
  ]);
  if (!result?.report) return unjudged(`The review's output could not be assessed: ${result?.failure}\n\n${output}`);
  const { passed, why, evidence } = result.report;
  const ruling = `The conditions for a pass are ${passed ? 'met' : 'not met'}: ${why}`;
  const quotes = bullets(evidence.map((quote) => `"${quote}"`));
  return { approved: passed, feedback: [ruling, quotes, output].filter(Boolean).join('\n\n') };
}

function check(output: string, raw: Record<string, unknown>): Checked<Assessment> {
  const plain = (text: string): string => text.replace(/[*`]/g, '').replace(/\s+/g, ' ').trim();
  const reader = new ReportReader(raw);
  const passed = reader.field('passed', z.boolean());
  const why = reader.field('why', sentence);
  const evidence = reader.list('evidence', sentence, (quote, where) =>
    /[\p{L}\p{N}]{2}|\p{Extended_Pictographic}/u.test(quote) && plain(output).includes(plain(quote))
      ? quote
      : reader.fault(`${where}: is not a passage of the output. Copy it word for word.`),
  );
  if (passed && evidence.length === 0) reader.fault('evidence: a pass needs a passage of the output that shows it.');
  const { faults } = reader;
  if (passed === undefined || why === undefined || (passed && faults.length > 0)) return { faults };
  return { faults, report: { passed, why, evidence } };
}
