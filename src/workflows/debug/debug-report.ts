import { describeGates } from '../../gates/compare-gates.ts';
import { pathLine } from '../../report/finding-words.ts';
import { blocks, bullets, code, codeBlock, inline, labelled, prose, section } from '../../report/markdown.ts';
import { count } from '../../text/count.ts';
import { oneLine } from '../../text/printable.ts';
import { evidenceMarkdown } from '../council/evidence.ts';
import { rulingMarkdown } from '../council/ruling-markdown.ts';
import { type Cause, type Result, STATUSES } from './converge.ts';
import type { Diagnosis } from './diagnose.ts';
import type { Inquiry } from './inquiry.ts';
import { PATCH_FILE } from './reproduce.ts';

const NO_CAUSE = 'No cause was confirmed.';

/** The diagnosis in a few lines, for the question and the summary. */
export function diagnosisText({ cause, reproduction, results, notes }: Diagnosis): string {
  const found = cause
    ? [
        `${cause.isConfirmed ? 'Cause' : 'Possible cause'}: ${oneLine(cause.claim)} (${cause.evidence.map(pathLine).join(', ')})`,
        `Confidence: ${confidenceOf(cause)}`,
      ]
    : [NO_CAUSE];
  return [...found, reproduction.account, tallyOf(results), ...notes].filter(Boolean).join('\n');
}

/** `fix` says what became of the offer, once that is known. */
export function debugReport({ flow, symptom, baseline }: Inquiry, diagnosis: Diagnosis, fix = ''): string {
  const { cause, reproduction, results, ruling, notes } = diagnosis;
  const { account, proof, added } = reproduction;
  const text = blocks(
    `# Debug ${flow.run.id}`,
    section('Symptom', prose(symptom)),
    section('Cause', cause ? causeMarkdown(cause) : NO_CAUSE, bullets(notes.map(inline))),
    section('Fix', bullets(fix.split('\n').filter(Boolean).map(inline))),
    section(
      'Reproduction',
      inline(account),
      prose(reproduction.notes ?? ''),
      proof ? codeBlock(`$ ${proof.command}\n${proof.output}`) : '',
      added ? `The test is in ${code(PATCH_FILE)}, beside this report, for ${code('git apply')}.` : '',
      bullets(describeGates(baseline.report).split('\n').map(inline), 'The gates beforehand'),
    ),
    section('Hypotheses', tallyOf(results), ...results.map(resultMarkdown)),
    section('The council', ruling ? rulingMarkdown(ruling) : ''),
  );
  return `${text}\n`;
}

function confidenceOf({ confidence, doubts }: Cause): string {
  return doubts.length > 0 ? `${confidence}, since ${doubts.join(', and ')}.` : `${confidence}.`;
}

function tallyOf(results: readonly Result[]): string {
  const parts = STATUSES.map((wanted) => `${results.filter(({ status }) => status === wanted).length} ${wanted}`);
  return results.length > 0 ? `${count(results.length, 'hypothesis', 'hypotheses')}: ${parts.join(', ')}.` : '';
}

function causeMarkdown(cause: Cause): string {
  return blocks(
    prose(cause.claim),
    evidenceMarkdown(cause.evidence),
    labelled('Confidence', confidenceOf(cause)),
    labelled('Proposed fix', cause.fix),
  );
}

function resultMarkdown({ id, status, claim, test, reasoning, evidence }: Result): string {
  return blocks(
    `### ${id}, ${status}: ${inline(claim)}`,
    labelled('Test', test),
    labelled('Result', reasoning),
    evidenceMarkdown(evidence),
  );
}
