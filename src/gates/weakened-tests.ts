import { fileRole } from '../context/file-role.ts';
import { findLeftovers } from '../findings/checks/find-leftovers.ts';
import { findNewSkips } from '../findings/checks/find-new-skips.ts';
import { type Passage, passagesOf } from '../findings/checks/passage.ts';
import { squash } from '../findings/squash.ts';
import type { ChangedFile } from '../git/changed-file.ts';
import { count } from '../text/count.ts';
import { editsGate } from './edits-gate.ts';
import { type TestCase, testCases } from './test-cases.ts';

/** The names by which runners find a test file. */
const FOUND_BY_NAME = /(^|\/)test_[^/]*\.py$|[._-](test|spec)\.([cm]?[jt]sx?|py|go|rb)$|(Tests?|IT)\.(java|kt|php)$/;
const ASSERTION =
  /(?<![\w$])(?:assert\w*(?:\.\w+)*!?\s*\(|assert\s(?!from\b|=)|(?:expect|verify|fail)\(|t\.(?:Error|Fatal|Fail)\w*\(|t\.(?:is|equal|deepEqual|ok|throws)\(|require\.[A-Z]\w*\(|pytest\.raises\(|(?:strictEqual|deepStrictEqual)\()|\.should\b/g;
/** Ways to mute a test that a review lets pass, because they are ordinary when a test is first written. */
const MUTED =
  /[{,]\s*(?:skip|todo|only)\s*:(?!\s*false)|\b(?:t|this|ctx|context)\.(?:skip|todo)\(|\b(?:it|test|describe)\.(?:todo|fails|failing|skipIf|runIf)\b|\b(?:xfail|expectedFailure|skipif|skipIf|skipUnless|SkipTest|should_panic|assumeTrue|assumeFalse)\b/;
const SAME_BODY = 0.7;

/** The ways in which a change makes the gates easier to pass, one sentence each. */
export function weakenedTests(changes: readonly ChangedFile[]): string[] {
  const files = changes.filter(
    ({ kind, leftOut }) => kind === 'file' && leftOut !== 'vendored' && leftOut !== 'binary',
  );
  // Rust keeps its tests beside the code.
  const tests = files.filter(({ path, oldPath }) =>
    [path, oldPath].some((each) => fileRole(each) === 'test' || each.endsWith('.rs')),
  );
  const before = tests.flatMap((file) => passagesOf({ ...file, path: file.oldPath }, 'old'));
  const after = tests.flatMap((file) => passagesOf(file, 'new'));
  const lost = lostCases(before.flatMap(testCases), after.flatMap(testCases));
  const added = new Set(after.flatMap(assertions));
  const skips = findNewSkips(after, () => before);

  const ofFile = ({ path, oldPath, status }: ChangedFile): string[] => {
    const [old, now] = [before.filter((each) => each.path === oldPath), after.filter((each) => each.path === path)];
    const gone = lost.filter((each) => each.path === oldPath);
    const removed = old.flatMap(assertions).filter((line) => !added.has(line));
    if (status === 'deleted') {
      const unread = FOUND_BY_NAME.test(path) && old.flatMap(testCases).length === 0;
      return gone.length > 0 || unread ? [`The test file ${path} was deleted.`] : [];
    }
    if (FOUND_BY_NAME.test(oldPath) && !FOUND_BY_NAME.test(path))
      return [`The test file ${oldPath} became ${path}, a name that test runners do not look for.`];
    const comments = now.flatMap(({ rows }) => rows.filter(({ code }) => code.trim() === ''));
    const sentences = gone.map(({ name }) => {
      const fate = comments.some(({ text }) => text.includes(name)) ? 'commented out' : 'deleted';
      return `The test "${name}" in ${path} was ${fate}.`;
    });
    const skipped = now.flatMap((passage) => skips.get(passage) ?? []).map(({ row }) => row.line);
    const muted = mutedLines(now);
    if (status !== 'added' && muted.length > mutedLines(old).length) skipped.push(...muted);
    for (const line of new Set(skipped))
      sentences.push(`A test is newly skipped or allowed to fail at ${path}:${line}.`);
    for (const { row } of focused(now).slice(focused(old).length))
      sentences.push(`A test is newly focused at ${path}:${row.line}, which switches off the others.`);
    if (gone.length === 0 && removed.length > 0 && now.flatMap(assertions).length === 0)
      sentences.push(`${path} lost ${count(removed.length, 'assertion')} and gained none.`);
    return sentences;
  };
  return [
    ...tests.flatMap(ofFile),
    ...files.filter(editsGate).map(({ path }) => `The definition of a gate was changed in ${path}.`),
  ];
}

/** Pairs each test with its successor: in place, then moved, then renamed with much the same body. */
function lostCases(before: TestCase[], after: TestCase[]): TestCase[] {
  const free = new Set(after);
  const pairings: ((old: TestCase, now: TestCase) => boolean)[] = [
    (old, now) => old.name === now.name && old.path === now.path,
    (old, now) => old.name === now.name,
    (old, now) => [...old.words].filter((word) => now.words.has(word)).length >= SAME_BODY * old.words.size,
  ];
  let lost = before;
  for (const same of pairings) {
    lost = lost.filter((old) => {
      for (const now of free) if (same(old, now)) return !free.delete(now);
      return true;
    });
  }
  return lost;
}

/** The changed lines that assert, once for each assertion. */
function assertions({ rows, language }: Passage): string[] {
  return rows.flatMap(({ changed, code, text }) =>
    // In Rust, `expect` only unwraps.
    changed ? (code.match(language === 'rust' ? /\bassert\w*!/g : ASSERTION) ?? []).map(() => squash(text)) : [],
  );
}

function mutedLines(passages: readonly Passage[]): number[] {
  const isOption = (code: string): boolean =>
    !/^[{,]/.test(MUTED.exec(code)?.[0] ?? '') || /\b(it|test|describe|suite)\(/.test(code);
  return passages.flatMap(({ rows }) =>
    rows
      .filter(
        ({ changed, code, text }) => changed && ((MUTED.test(code) && isOption(code)) || /^\/\/go:build /.test(text)),
      )
      .map(({ line }) => line),
  );
}

function focused(passages: readonly Passage[]): ReturnType<typeof findLeftovers> {
  return passages.flatMap(findLeftovers).filter(({ reviewer }) => reviewer === 'check:focused-test');
}
