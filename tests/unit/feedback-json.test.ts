import { expect, it } from 'vitest';
import { jsonItems } from '../../src/workflows/resolve/feedback-json.ts';

it.each([
  ['a plain list', [{ file: 'a.js', line: '3', message: 'Bad', severity: 'High' }], 'high'],
  ['ESLint', [{ filePath: 'a.js', messages: [{ line: 3, message: 'Bad', severity: 2, fix: { text: '' } }] }], 'medium'],
  ['Semgrep', { results: [{ path: 'a.js', start: { line: 3 }, extra: { message: 'Bad', severity: 'INFO' } }] }, 'low'],
  ['Ruff', [{ filename: 'a.js', location: { row: 3 }, message: 'Bad' }], 'medium'],
  [
    'Code Climate',
    [{ description: 'Bad', severity: 'blocker', location: { path: 'a.js', lines: { begin: 3 } } }],
    'critical',
  ],
])('reads the shape of %s', (_, value, severity) => {
  expect(jsonItems(value, 'tool')).toMatchObject([{ path: 'a.js', line: 3, title: 'Bad', severity }]);
});

it('keeps an entry with no place, so that it can be reported', () => {
  const items = jsonItems([{ path: 'a.js', body: 'One' }, { body: 'Two' }], 'tool');
  expect(items).toMatchObject([
    { path: 'a.js', line: null },
    { path: '', title: 'Two' },
  ]);
});

it.each([[null], [7], [['text']], [{ verdict: 'bad' }], [[{ remark: 'Bad' }]]])('leaves %j to an agent', (value) => {
  expect(jsonItems(value, 'tool')).toBeUndefined();
});
