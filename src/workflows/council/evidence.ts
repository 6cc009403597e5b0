import { languageOf } from '../../context/language.ts';
import type { ReportReader } from '../../engine/report-reader.ts';
import type { Place } from '../../findings/finding.ts';
import type { Repository } from '../../git/repository.ts';
import { pathLine } from '../../report/finding-words.ts';
import { blocks, code, codeBlock } from '../../report/markdown.ts';
import { pinnedCode } from '../editing/pinned-code.ts';
import { citationSchema, placeOrFault } from '../review/citation.ts';

const MOST_EVIDENCE = 5;

export const EVIDENCE_FIELD = `\`evidence\`: up to ${MOST_EVIDENCE} places, the most telling first. Each \`quote\` is copied exactly from the file, since Muster looks it up.`;

/** Those of a report's quotes that really are in the pinned code. Each other one is a fault. */
export function readEvidence(repo: Repository, revision: string, reader: ReportReader): Place[] {
  const pinned = pinnedCode(repo, 'the working tree', revision, revision);
  return reader
    .list('evidence', citationSchema, (citation, where) => placeOrFault(pinned, reader, citation, where))
    .slice(0, MOST_EVIDENCE);
}

export function evidenceMarkdown(evidence: readonly Place[]): string {
  return blocks(
    ...evidence.flatMap((place) => [code(pathLine(place)), codeBlock(place.quote, languageOf(place.path))]),
  );
}

export function evidenceText(evidence: readonly Place[]): string {
  return evidence.map((place) => `${pathLine(place)}\n${place.quote}`).join('\n');
}
