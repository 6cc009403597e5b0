import { expect, test } from 'vitest';
import { findingMarkOf } from '../../src/github/markers.ts';
import { safeLine, safeProse, suggestionBlock } from '../../src/github/safe-text.ts';
import { commentText } from '../../src/workflows/post/comment-text.ts';
import { summaryText } from '../../src/workflows/post/summary-text.ts';
import { seeded } from '../support/random.ts';
import { finding, reviewResult } from '../support/review-result.ts';

const TOKEN = `ghp_${'a1B2c3D4e5F6'.repeat(3)}`;
const MARK = { key: 'abc123', lines: ['0f'] };
const PULL = { url: 'https://github.localhost/acme/shop/pull/1', head: { sha: 'b'.repeat(40) } };
const PIECES = [
  ...['@octocat', '@acme/team', '&#64;octocat', '&commat;x', 'Fixes #12', 'closes acme/shop#3', 'GH-7', '#', '1', '@'],
  ...['resolves https://github.localhost/acme/shop/issues/4', 'www.example.com', 'https://a.example/_x_', 'https://'],
  ...[
    '<img src=x>',
    '</sub>',
    '<details>',
    '<!--',
    '-->',
    '![a](b)',
    '[a](b)',
    '[a]: b',
    '<!-- muster:finding dead -->',
  ],
  ...[
    '`',
    '``',
    '```',
    '````',
    '~~~',
    '\n```suggestion\n',
    '\n~~~ Suggestion\n',
    '\n  ```suggestion:-0+1\n',
    '\n```\n',
  ],
  ...[
    '\n',
    '\n\n',
    '\r',
    '\r\n',
    ' ',
    '    ',
    '\t',
    '\\',
    '\\\\',
    '- ',
    '1. ',
    '> ',
    '|',
    '*',
    '\u202e',
    'word',
    ` ${TOKEN} `,
  ],
];

/** Reads Markdown as CommonMark does: the text outside code with its escapes undone, and each fence's language. */
function read(markdown) {
  const languages = [];
  let open;
  let text = '';
  for (const line of markdown.split(/\r\n?|\n/)) {
    const [, marks, info] = /^(?: {0,3}|(?:- |\d+[.)] )+)(`{3,}(?=[^`]*$)|~{3,})(.*)$/.exec(line) ?? [];
    if (open) open = /^ {0,3}[`~]/.test(line) && marks?.startsWith(open) && info.trim() === '' ? undefined : open;
    else if (marks) {
      open = marks;
      languages.push(info.trim());
    } else {
      const plain = (_, escaped) => (escaped ? escaped.replace(/[[\]<]/, '·') : ' ');
      text += `${line.replace(/\\([!-/:-@[-`{-~])|(`+)(?!`)(?:.*?(?<!`)\2(?!`))?/g, plain)}\n`;
    }
  }
  return { text, languages, open };
}

test('whatever a model writes stays text, in a comment and in the summary', () => {
  for (let seed = 1; seed <= 300; seed++) {
    const random = seeded(seed);
    const hostile = () => Array.from({ length: 1 + random.int(12) }, () => random.pick(PIECES)).join('');
    const [title, why, fix, quote] = [hostile(), hostile(), hostile(), hostile()];
    const one = finding({ title, why, fix, quote, path: random.pick(['a.suggestion', 'a.ts']), suggestion: hostile() });
    const exact = seed % 2 === 0;
    const comment = commentText(one, MARK, exact, false);
    const result = reviewResult({ findings: [one], lead: { summary: hostile() }, questions: [{ text: hostile() }] });
    const summary = summaryText(
      { result, pull: PULL, holdsReviewed: true, spots: new Map([['f1', { line: 3 }]]) },
      new Set(),
    );

    expect(findingMarkOf(comment)).toEqual(MARK);
    for (const [body, suggestions] of [
      [comment.replace(/\n<sub>[^\n]*<\/sub>$/, ''), Number(exact && suggestionBlock(one.suggestion) !== '')],
      [summary.replace(/\[`a\.\w+:3`\]\(\S+\)/, ''), 0],
    ]) {
      const { text, languages, open } = read(body.slice(body.indexOf('\n')));
      const about = `seed ${seed}:\n${body}`;
      expect(open, about).toBeUndefined();
      expect(text, about).not.toMatch(/@\w|#\d|GH-\d|[<[]|https:\/\/\w|www\.\w/);
      expect(
        languages.filter((language) => /^suggestion/i.test(language)),
        about,
      ).toHaveLength(suggestions);
      expect(body, about).not.toContain(TOKEN);
    }
  }
});

test('code and addresses can still be copied', () => {
  expect(safeProse('Add `@Override`, as in https://a.example/b_c_#1.', 100)).toBe(
    'Add `@Override`, as in `https://a.example/b_c_#1`.',
  );
  expect(safeLine('&#64;octocat', 100)).toBe('\\&#\u200b64;octocat');
});

test('a suggestion is exact or absent', () => {
  expect(suggestionBlock('')).toBe('```suggestion\n```');
  expect(suggestionBlock('a\n```\nb')).toBe('````suggestion\na\n```\nb\n````');
  expect(suggestionBlock(`key = '${TOKEN}'`)).toBe('');
});

test("a huge review stays under GitHub's limit, and counts what it leaves out", () => {
  const long = '\u202e'.repeat(70_000);
  const one = finding({ title: long, why: long, fix: long, suggestion: '`'.repeat(6000) });
  expect(commentText(one, MARK, true, false).length).toBeLessThanOrEqual(65_536);
  for (const amount of [100, 2000]) {
    const findings = Array.from({ length: amount }, (_, at) => finding({ id: `f${at}`, why: 'It fails. '.repeat(90) }));
    const facts = { result: reviewResult({ findings }), pull: PULL, holdsReviewed: true, spots: new Map() };
    const summary = summaryText(facts, new Set());
    expect(summary.length).toBeLessThanOrEqual(65_536);
    const left = Number(/([\d,]+) more items did not fit/.exec(summary)?.[1].replace(',', '') ?? 0);
    expect(summary.match(/ · confidence /g).length + left).toBe(amount);
    expect(left > 0).toBe(amount === 2000);
  }
});
