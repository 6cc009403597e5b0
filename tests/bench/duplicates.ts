import { readFileSync } from 'node:fs';
import { groupDuplicates } from '../../src/findings/duplicates.ts';

interface Labelled {
  reviewer: string;
  path: string | null;
  line: number | null;
  text: string;
  /** Equal for reports of one defect; null when unknown. */
  issue: string | null;
}

/**
 * Scores the final groups over pairs of labelled findings from different reviewers. The file has one
 * `{findings}` for each pull request. `half` takes every other one. Both halves informed the method.
 */
export function measureDuplicates(
  path: string,
  half?: 'even' | 'odd',
): { precision: number; recall: number; f1: number } {
  const lines = readFileSync(path, 'utf8')
    .split('\n')
    .filter((line) => line.trim() !== '')
    .filter((_, at) => half === undefined || (at % 2 === 0) === (half === 'even'));
  let [right, merged, same] = [0, 0, 0];
  for (const line of lines) {
    const labelled = groupDuplicates<Labelled>(JSON.parse(line).findings)
      .flatMap((members, group) => members.map((member) => ({ ...member, group })))
      .filter(({ issue }) => issue !== null);
    for (const [at, a] of labelled.entries()) {
      for (const b of labelled.slice(at + 1)) {
        if (a.reviewer === b.reviewer) continue;
        if (a.group === b.group) merged++;
        if (a.issue === b.issue) same++;
        if (a.group === b.group && a.issue === b.issue) right++;
      }
    }
  }
  return { precision: right / (merged || 1), recall: right / (same || 1), f1: (2 * right) / (merged + same || 1) };
}
