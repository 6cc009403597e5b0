import { expect, test } from 'vitest';
import { code, inline, labelled, prose, section, table } from '../../../src/report/markdown.ts';

test('inline code and ordinary words survive', () => {
  const text = 'Call `a<b>(*p)` or ``x`y`` with max_size & a > b.';
  expect(inline(text)).toBe(text);
});

test.each([
  ['# Approved', '\\# Approved'],
  ['a\n## Approved', 'a ## Approved'],
  ['> quoted', '\\> quoted'],
  ['---', '\\---'],
  ['1. first', '1\\. first'],
  ['<img src=x> &amp;', '&lt;img src=x> \\&amp;'],
  ['![a](b) **c** __d__', '!\\[a\\](b) \\*\\*c\\*\\* \\_\\_d\\_\\_'],
  ['``` open <b>', '\\`\\`\\` open &lt;b>'],
  ['\\`<b>`', '\\\\`<b>`'],
  ['www.example.com/`<b>`', 'www.example.com/ `<b>`'],
])('markup stays text: %j', (text, expected) => {
  expect(inline(text)).toBe(expected);
});

test('prose keeps paragraphs, lists and code, and closes a fence left open', () => {
  expect(prose('Do `this\nthing`:\n* one\n* # two\n\nTitle\n===\n~~~js\n```\n<b>')).toBe(
    'Do `this thing`:\n\n- one\n- \\# two\n\nTitle ===\n\n````js\n```\n<b>\n````',
  );
});

test('a label never shares a line with a fence', () => {
  expect(labelled('Fix:', '```\nx\n```')).toBe('**Fix:**\n\n```\nx\n```');
  expect(labelled('Fix:', 'Do it.')).toBe('**Fix:** Do it.');
  expect(section('Empty', labelled('Fix:', ' \n'))).toBe('');
});

test('a path with backticks or a line break stays one code span', () => {
  expect(code('a`b\n.ts')).toBe('`` a`b\\n.ts ``');
});

test('a pipe does not split a cell, even in code', () => {
  expect(table(['A'], [[inline('`a || b` c\\|d')]])).toBe('| A |\n| --- |\n| `a \\|\\| b` c\\\\\\|d |');
});
