import { awaitsAcceptance, type Finding } from '../findings/finding.ts';
import { labelled } from './paragraphs.ts';

export const ID_WIDTH = 6;

export function entry(finding: Finding, details: readonly string[] = []): string {
  const { id, title, path, line, severity, confidence, reason } = finding;
  const consent = awaitsAcceptance(finding) ? ', not accepted' : finding.accepted ? ', accepted' : '';
  const status = finding.status === 'deferred' ? `deferred${consent}` : finding.status;
  const facts = `${path}:${line} (${severity}, ${finding.class}, ${status}, confidence ${confidence})`;
  return labelled(id, ID_WIDTH, [title, facts, reason ? `Reason: ${reason}` : '', ...details]);
}
