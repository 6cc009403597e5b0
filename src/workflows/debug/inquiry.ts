import type { Config } from '../../config/schema.ts';
import { bullets, quoted, type Section } from '../../context/brief.ts';
import type { Flow } from '../../engine/flow.ts';
import { describeGates, gateErrors } from '../../gates/compare-gates.ts';
import { code } from '../../report/markdown.ts';
import type { Baseline } from '../editing/baseline.ts';

/** What every stage of a debug knows. */
export interface Inquiry {
  flow: Flow;
  config: Config;
  symptom: string;
  baseline: Baseline;
  /** Where the report goes. */
  folder: string;
}

export function symptomSections({ symptom, baseline }: Inquiry): Section[] {
  const gates = [describeGates(baseline.report), gateErrors(baseline.report)].filter(Boolean).join('\n\n');
  return [
    ['The symptom', quoted('The bug was reported in these words.', symptom)],
    ['The gates', quoted("Muster ran the project's checks before anything changed.", gates)],
  ];
}

export function placeSection({ flow }: Inquiry, commands: readonly string[]): Section {
  const runs = commands.length > 0 ? `You may run these from that folder:\n\n${bullets(commands.map(code))}` : '';
  const where = `Read the files on disk in ${code(flow.repo.root)}. Git's reading commands work too.`;
  return ['The code', `${where} ${runs}`];
}
