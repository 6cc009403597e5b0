import { posix } from 'node:path';
import { fileRole } from '../../context/file-role.ts';
import { importGraph } from '../../context/imports/graph.ts';
import { moduleWord } from '../../context/imports/module-word.ts';
import { languageOf } from '../../context/language.ts';
import type { Workspace } from '../../engine/workflow.ts';

/** A module that every test imports must not put the whole suite in an agent's scope. */
const MOST_TESTS = 12;

/** For each of `paths`, the test files that are named after it, then those that import it. */
export function testsOf(workspace: Workspace, revision: string, paths: readonly string[]): Map<string, string[]> {
  const tests = [...workspace.repo.listFiles(revision).keys()].filter((path) => fileRole(path) === 'test');
  const imports = importGraph(workspace, revision, tests);
  return new Map(
    paths.map((path) => {
      const named = tests.filter((test) => isNamedAfter(test, path));
      const importing = tests.filter((test) => imports.get(test)?.includes(path));
      return [path, [...new Set([...named, ...importing])].slice(0, MOST_TESTS)];
    }),
  );
}

function isNamedAfter(test: string, path: string): boolean {
  const words = posix.parse(test).name.split(/[._-]|(?=[A-Z])/);
  const subject = words.filter((word) => !/^(tests?|spec)$/i.test(word)).join('');
  const name = moduleWord(path).replace(/[._-]/g, '');
  return languageOf(test) === languageOf(path) && subject.toLowerCase() === name.toLowerCase();
}
