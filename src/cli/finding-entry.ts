import { awaitsAcceptance, type Finding } from '../findings/finding.ts';
import { oneLine } from '../text/printable.ts';
import { wrap } from '../text/wrap.ts';

const WIDTH = 80;
const INDENT = ' '.repeat(6);

export function entry(finding: Finding, details: readonly string[] = []): string {
  const { id, title, path, line, severity, confidence, reason } = finding;
  const consent = awaitsAcceptance(finding) ? ', not accepted' : finding.accepted ? ', accepted' : '';
  const status = finding.status === 'deferred' ? `deferred${consent}` : finding.status;
  const facts = `${path}:${line} (${severity}, ${finding.class}, ${status}, confidence ${confidence})`;
  const body = [title, facts, ...(reason ? [`Reason: ${reason}`] : []), ...details]
    .flatMap((text) => wrap(oneLine(text), WIDTH - Math.max(INDENT.length, id.length + 1)))
    .join(`\n${INDENT}`);
  return `${id} `.padEnd(INDENT.length) + body;
}

export function lines(text: string): string {
  return wrap(oneLine(text), WIDTH).join('\n');
}
