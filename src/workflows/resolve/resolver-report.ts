import { posix } from 'node:path';
import * as z from 'zod';
import { fileRole } from '../../context/file-role.ts';
import { oneOf, optional, ReportReader, sentence } from '../../engine/report-reader.ts';
import type { Checked } from '../../engine/workflow.ts';
import type { Repository } from '../../git/repository.ts';
import { DECISIONS, isFix, type Opinion } from '../../report/resolution-result.ts';
import { citationSchema, placeOrFault } from '../review/citation.ts';
import type { ReviewedCode } from '../review/reviewed-code.ts';
import type { Batch } from './batches.ts';

export interface Decided extends Opinion {
  finding: string;
  decision: (typeof DECISIONS)[number];
  /** The test files that are said to fail without the fix. */
  tests: string[];
}

export interface ResolverReport {
  subject?: string;
  decisions: Decided[];
  /** New fixtures and helpers of those tests. */
  created: string[];
  /** Files outside the scope, without which a finding is blocked. */
  needs: string[];
}

const MOST_NEEDS = 10;

const decisionSchema = z.object({
  finding: sentence,
  decision: oneOf(DECISIONS),
  reason: sentence,
  evidence: optional(citationSchema),
  tests: optional(z.array(sentence)),
});

/** `code` is the code before the resolver's edits, so that it cannot write its own evidence. */
export function checkResolverReport(
  repo: Repository,
  code: ReviewedCode,
  batch: Batch,
  raw: Record<string, unknown>,
): Checked<ResolverReport> {
  const reader = new ReportReader(raw);
  const ids = batch.findings.map(({ id }) => id);
  const seen = new Set<string>();
  const pathOf = (stated: string): string => posix.normalize(code.resolvePath(stated));
  const testPath = (stated: string, where: string): string | undefined =>
    fileRole(pathOf(stated)) === 'test' && isPlainPath(pathOf(stated))
      ? pathOf(stated)
      : reader.fault(`${where}: ${stated} is not a test file. Give a path from the repository's root, and no more.`);

  const decisions = reader.list('decisions', decisionSchema, (item, where): Decided | undefined => {
    const { finding, decision, reason } = item;
    if (!ids.includes(finding)) return reader.fault(`${where}.finding: must be one of ${ids.join(', ')}.`);
    if (seen.has(finding)) return reader.fault(`${where}: ${finding} has a decision already. Give it only one.`);
    seen.add(finding);
    const tests = isFix(item) ? (item.tests ?? []).flatMap((test) => testPath(test, `${where}.tests`) ?? []) : [];
    if (decision !== 'false-positive') return { finding, decision, reason, tests };
    const evidence = item.evidence
      ? placeOrFault(code, reader, item.evidence, `${where}.evidence`)
      : reader.fault(`${where}.evidence: a false positive needs a quote of the code that rules the harm out.`);
    return evidence && { finding, decision, reason, evidence, tests };
  });
  const missing = ids.filter((id) => !seen.has(id));
  if (missing.length > 0) reader.fault(`decisions: there is no valid decision for ${missing.join(', ')}.`);

  const needs = reader.list('needs', sentence, (stated, where) => {
    const path = pathOf(stated);
    const isFolder = [...repo.listFiles(code.target.head).keys()].some((file) => file.startsWith(`${path}/`));
    if (!isPlainPath(path) || isFolder) return reader.fault(`${where}: name one file of the project, from its root.`);
    if (repo.tryGit(['check-ignore', '--quiet', '--', path]) !== null) {
      return reader.fault(`${where}: git ignores ${path}, so a change to it could be neither checked nor undone.`);
    }
    return batch.scope.includes(path) ? reader.fault(`${where}: ${path} is in your scope already.`) : path;
  });
  if (needs.length > MOST_NEEDS) reader.fault(`needs: name at most ${MOST_NEEDS} files, or defer the finding.`);
  if (needs.length > 0 && !decisions.some(({ decision }) => decision === 'blocked')) {
    reader.fault('needs: mark the findings that need these files as `blocked`, or leave this empty.');
  }
  const report = {
    subject: reader.field('subject', optional(sentence)),
    decisions,
    created: reader.list('created', sentence, testPath),
    needs: [...new Set(needs)].slice(0, MOST_NEEDS),
  };
  return { faults: reader.faults, report: decisions.length > 0 ? report : undefined };
}

/** One file inside the project: no glob, no option, and nothing of git's or Muster's own. */
function isPlainPath(path: string): boolean {
  return !/^[/!-]|^\.\.?(\/|$)|^\.muster(\/|$)|(^|\/)\.git(\/|$)|[*?{\\\p{Cc}]|\/$/iu.test(path);
}
