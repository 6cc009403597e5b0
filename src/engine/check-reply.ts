import { maskSecrets } from '../text/secrets.ts';
import { extractReport } from './extract-report.ts';
import type { Checked, JobSpec } from './workflow.ts';

/** Finds the report in an agent's reply, and checks it against the job's schema and the repository. */
export function checkReply(id: string, spec: JobSpec, reply: string): Checked<unknown> {
  // An agent can read a secret in the repository and repeat it anywhere in its report.
  return JSON.parse(maskedJson(check(id, spec, reply)));
}

/** Masking the text as a whole could break the JSON. */
export function maskedJson(value: unknown): string {
  return JSON.stringify(value, (_key, each) => (typeof each === 'string' ? maskSecrets(each) : each));
}

function check(id: string, spec: JobSpec, reply: string): Checked<unknown> {
  const extracted = extractReport(reply);
  if (extracted.fault !== undefined) return { faults: [extracted.fault] };
  const { job } = extracted.report;
  if (job !== undefined && job !== id) return { faults: [`job: must be "${id}", not ${JSON.stringify(job)}`] };
  return spec.check(extracted.report);
}
