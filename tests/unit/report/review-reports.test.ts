import { describe, expect, test } from 'vitest';
import { renderReviewFiles } from '../../../src/report/review-files.ts';
import { reviewHeadline } from '../../../src/report/review-headline.ts';
import { renderReviewText } from '../../../src/report/review-text.ts';
import { printable } from '../../../src/text/printable.ts';
import { seeded } from '../../support/random.ts';
import { busyResult, finding, reviewer, reviewResult } from '../../support/review-result.ts';

const summaryOf = (result) => renderReviewFiles(result)['review-summary.md'];
const textOf = (result) => renderReviewText(result, { color: false });
const views = (result) => [summaryOf(result), textOf(result).replace(/\s+/g, ' '), reviewHeadline(result)];
const sectionOf = (summary, title) => summary.split(/^## /m).find((part) => part.startsWith(title));

/** The lines that a Markdown reader sees outside fences. Fails on a fence that is never closed. */
function outsideFences(markdown) {
  let open = '';
  const lines = markdown.split('\n').filter((line) => {
    const inside = open !== '';
    if (!inside) open = /^ {0,3}(`{3,}(?=[^`]*$)|~{3,})/.exec(line)?.[1] ?? '';
    else if (/^(`+|~+)$/.test(line.trim()) && line.trim().startsWith(open)) open = '';
    return !inside && open === '';
  });
  expect(open).toBe('');
  return lines;
}

describe('the summary', () => {
  test('of a clean review has no empty section', () => {
    const summary = summaryOf(reviewResult());
    expect(summary).toContain('Verdict: APPROVED.');
    expect(summary.match(/^## .*/gm)).toEqual(['## Who examined what']);
  });

  test.each([
    ['Must fix', 'src/pay.ts:12', 'WHERE id = ${id}', 'refunds every order', 'bound parameter', 'principal 2 of 2'],
    ['Must fix', 'principal-1: Order id is pasted into the query'],
    ['Should fix', 'f3'],
    ['Consider', 'f4'],
    ['Pre-existing', 'f5'],
    ['Unverified', 'f6'],
    ['Since the last review', 'New (4)', 'Still open (1)**\n\n- f3', 'Returned (1)**\n\n- f2', 'Fixed (1)**\n\n- f7'],
    ['Open disagreement', 'Only staff reach this route', 'src/routes.ts:8', 'The retry is automatic'],
    ['Refuted', 'The router checks the role', 'I missed the middleware'],
    ['Set aside', 'Wanted during the rollout'],
    ['Requirements', 'Refunds are audited | **unmet**'],
    ['Clarifying questions', 'exceed the amount'],
    ['What works well', 'one small interface'],
    ['Who examined what', '| tests-1 | tests | opus | failed |', 'src/routes.ts'],
    ['Not covered', 'timed out twice', 'src/mail.ts', '`package-lock.json` (lockfile)', 'docs/billing.md'],
    ['Warnings', 'revewers'],
  ])('of a busy second round fills "%s"', (title, ...parts) => {
    for (const part of parts) expect(sectionOf(summaryOf(busyResult()), title)).toContain(part);
  });

  test('counts only the redundant runs that were given the file and reported', () => {
    const reviewers = [1, 2, 3, 4].map((n) => reviewer(`principal-${n}`, n === 3 ? { assigned: ['b.ts'] } : {}));
    const failed = [{ job: 'r7.principal-4', reason: 'No report.' }];
    expect(summaryOf(reviewResult({ reviewers, failed, findings: [finding()] }))).toContain('principal 1 of 2');
  });
});

test('all views give the same counts, and say what is missing even under a worse verdict', () => {
  for (const view of views(busyResult())) {
    expect(view).toContain('2 must fix, 1 should fix, 1 to consider, 1 pre-existing, 1 unverified; 1 fixed, 1 refuted');
    expect(view).toContain('1 job failed (r7.tests-1) and 1 file went unexamined (src/mail.ts)');
  }
});

test('a finding under confidence 60 is only counted', () => {
  const result = busyResult();
  for (const view of views(result)) expect(view).toContain('1 low-confidence');
  expect([...views(result), ...Object.values(renderReviewFiles(result))].join()).not.toContain('A hunch');
});

test.each([
  ['CHANGES_REQUESTED', { findings: [finding()] }, '1 high finding', '/muster:resolve'],
  ['INCOMPLETE', { unexamined: ['a.ts'] }, 'a.ts', 'again to cover what was missed'],
  [
    'NEEDS_DISCUSSION',
    { findings: [finding({ status: 'unverified' })] },
    '1 serious finding is unverified',
    'Check the',
  ],
  ['APPROVED_WITH_COMMENTS', { findings: [finding({ severity: 'medium' })] }, '1 should fix', 'then merge'],
  ['APPROVED', {}, 'No open findings', 'Merge when ready'],
])('%s comes with its reason and next step', (verdict, changes, reason, next) => {
  for (const view of views(reviewResult(changes)))
    for (const part of [verdict, reason, next]) expect(view).toContain(part);
});

test('checks alone list their places and never sound like an approval', () => {
  const findings = Array.from({ length: 25 }, (_, at) =>
    finding({ line: at + 1, severity: 'medium', reviewers: ['check:debugger'] }),
  );
  for (const view of views(reviewResult({ depth: 'checks', verdict: null, reviewers: [], findings }))) {
    expect(view).toContain('No agent reviewed');
    expect(view).toContain('src/pay.ts:25');
    expect(view).not.toMatch(/approved|merge/i);
  }
});

test('each reviewer gets a file in its own words, inside the folder whatever its name', () => {
  const files = renderReviewFiles(busyResult());
  expect(files['reviewers/principal-1.md']).toContain('f1: Order id is pasted into the query');
  expect(files['reviewers/tests-1.md']).toContain('timed out twice');
  expect(files['reviewers/tests-1.md']).not.toContain('no findings');
  expect(files['discourse.md']).toContain('I missed the middleware');
  expect(files['standards.md']).toContain('Money is in cents');
  expect(files['context.md']).toContain('Money moves twice');
  const odd = renderReviewFiles(reviewResult({ reviewers: [reviewer('../A b'), reviewer('a-b')] }));
  expect(Object.keys(odd).filter((path) => path.includes('/'))).toEqual(['reviewers/a-b.md', 'reviewers/a-b_.md']);
});

test('colour changes nothing but colour', () => {
  const coloured = renderReviewText(busyResult(), { color: true });
  expect(coloured).toContain('\x1b[');
  expect(coloured.replace(/\p{Cc}\[[\d;]+m/gu, '')).toBe(textOf(busyResult()));
});

test('control characters are spelled out', () => {
  expect(printable('a\x1b[2J\x9b\r\u202e\r\n\té')).toBe('a\\x1b[2J\\x9b\\x0d\\u202e\n\té');
});

test('no model text breaks the structure, the width or the length of a report', () => {
  const pieces = [
    '\n',
    '\n\n',
    '\r',
    '## Forged',
    '```',
    '~~~',
    '`',
    '<b>',
    '|',
    '\\',
    '- ',
    '    ',
    '\x1b[2J',
    '===',
    'word ',
    '😀',
    'x'.repeat(90),
  ];
  for (let seed = 0; seed < 60; seed++) {
    const random = seeded(seed);
    const noise = () => Array.from({ length: random.int(25) }, () => random.pick(pieces)).join('');
    const build = (text) =>
      reviewResult({
        findings: Array.from({ length: seed % 12 }, (_, at) =>
          finding({
            id: `f${at}`,
            line: at + 1,
            title: `T${text()}`,
            why: text(),
            fix: text(),
            quote: text(),
            suggestion: text(),
          }),
        ),
        lead: { summary: text(), risks: [], focus: [] },
        failed: [{ job: 'r7.tests-1', reason: text() }],
        unexamined: [text(), text()],
        requirements: [{ id: 'R1', text: text(), status: 'unmet', evidence: text() }],
        questions: [{ reviewer: 'principal-1', text: text() }],
      });
    const result = build(noise);
    const shape = (of) =>
      outsideFences(summaryOf(of)).flatMap((line) => /^ {0,3}(#+ \w+|[=-]+$|\|)/.exec(line)?.[0] ?? []);
    expect(shape(result)).toEqual(shape(build(() => 'plain')));
    for (const line of outsideFences(summaryOf(result))) {
      expect(line.replace(/\\.|(`+)(?!`).+?(?<!`)\1(?!`)/g, '')).not.toContain('<');
    }
    const [text, headline] = [textOf(result), reviewHeadline(result)];
    for (const line of text.split('\n')) expect([...line].length).toBeLessThanOrEqual(80);
    for (const { line } of result.findings) expect(text).toContain(`src/pay.ts:${line}\n`);
    expect(text + headline).not.toMatch(/(?!\n)\p{Cc}/u);
    expect(headline.length).toBeLessThanOrEqual(900);
    expect(headline).toMatch(/\nNext: .*\.$/);
  }
});
