import { posix } from 'node:path';
import * as z from 'zod';
import { fileRole } from '../../context/file-role.ts';
import { optional, ReportReader, sentence } from '../../engine/report-reader.ts';
import type { Checked } from '../../engine/workflow.ts';
import type { Repository } from '../../git/repository.ts';
import { scopeMatcher } from '../../tasks/scope.ts';

const MOST_NEEDS = 10;
/** Anything but one file inside the project: a glob, an option, a folder, or git's or Muster's own. */
const NOT_PLAIN = /^[/!-]|^\.\.?(\/|$)|^\.muster(\/|$)|(^|\/)\.git(\/|$)|[*?{\\\p{Cc}]|\/$/iu;

export interface CoderReport {
  summary: string;
  /** What the next coder must know. */
  handoff?: string;
  /** The test files that are said to cover the work. */
  tests: string[];
  decisions: { title: string; why: string }[];
  /** Files outside the scope, without which the work cannot be finished. */
  needs: string[];
}

export function checkCoderReport(
  repo: Repository,
  revision: string,
  scope: readonly string[],
  raw: Record<string, unknown>,
): Checked<CoderReport> {
  const reader = new ReportReader(raw);
  const pathOf = (stated: string): string =>
    posix.normalize(stated.startsWith(`${repo.root}/`) ? stated.slice(repo.root.length + 1) : stated);
  const summary = reader.field('summary', sentence);
  const tests = reader.list('tests', sentence, (stated, where) =>
    fileRole(pathOf(stated)) === 'test' && !NOT_PLAIN.test(pathOf(stated))
      ? pathOf(stated)
      : reader.fault(`${where}: ${stated} is not a test file. Give a path from the repository's root, and no more.`),
  );
  const needs = reader.list('needs', sentence, (stated, where) => {
    const path = pathOf(stated);
    const isFolder = [...repo.listFiles(revision).keys()].some((file) => file.startsWith(`${path}/`));
    if (NOT_PLAIN.test(path) || isFolder) return reader.fault(`${where}: name one file of the project, from its root.`);
    if (repo.tryGit(['check-ignore', '--quiet', '--', path]) !== null) {
      return reader.fault(`${where}: git ignores ${path}, so a change to it could be neither checked nor committed.`);
    }
    return scope.length > 0 && scopeMatcher(scope)(path)
      ? reader.fault(`${where}: ${path} is in your scope already.`)
      : path;
  });
  if (needs.length > MOST_NEEDS) reader.fault(`needs: name at most ${MOST_NEEDS} files.`);
  const rest = {
    handoff: reader.field('handoff', optional(sentence)),
    tests,
    decisions: reader.list('decisions', z.object({ title: sentence, why: sentence }), (decision) => decision),
    needs: [...new Set(needs)].slice(0, MOST_NEEDS),
  };
  return { faults: reader.faults, report: summary === undefined ? undefined : { summary, ...rest } };
}
