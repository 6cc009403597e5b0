import { expect, test } from 'vitest';
import { appendix } from '../../src/memory/appendix.ts';
import { entryLine, parseEntries } from '../../src/memory/entry-format.ts';
import { renderKnowledge } from '../../src/memory/knowledge-section.ts';
import { covers, markOf, tidy } from '../../src/memory/lesson.ts';
import { decodeText } from '../../src/text/decode.ts';
import { seeded } from '../support/random.ts';

const pitfall = (title, text = '', paths = ['src/orders.js']) => ({ kind: 'pitfall', title, text, paths, source: 's' });
const decision = (title, text = '') => ({ ...pitfall(title, text, []), kind: 'decision' });

test('whatever an entry says, it is one line that reads back the same', () => {
  const { pick, int } = seeded(1);
  const pieces = 'a|é|漢|*|**|***|`|\n|\r\n|\n- PF-009 |Paths: x|Source: y|File: z|<!--|-->|#|.|:| '.split('|');
  const words = () => Array.from({ length: int(6) }, () => pick(pieces)).join(pick(['', ' ']));
  const names = [
    'a.js',
    'my dir/b, c.js',
    'app/[id]/x.ts',
    'src/**/*.ts',
    'all',
    'a Source: b',
    'a Paths: b',
    'a<!--b',
  ];
  for (let round = 0; round < 2000; round++) {
    const paths = Array.from({ length: int(3) }, () => pick(names));
    const lesson = tidy({ kind: 'pitfall', title: `${words()}t${words()}`, text: words(), paths, source: words() });
    const line = entryLine(lesson, 4);
    expect(line).not.toMatch(/[\r\n]/);
    expect(parseEntries('pitfall', line), line).toEqual([{ ...lesson, id: 'PF-004', number: 4, mark: markOf(lesson) }]);
  }
});

test('entries written by hand are read, and the prose around them is not', () => {
  const text = [
    '# Decisions\nSee ADR-001 first.\n## ADR-7: Handlers never retry\nThe queue does. <!-- approve it -->',
    '- **Paths**: src/handlers/, *.worker.ts\n## Notes\nUnrelated.\n* **ADR-008** Cents only\n  Floats lose them.\nProse.',
  ].join('\n');
  expect(parseEntries('decision', text)).toMatchObject([
    { id: 'ADR-007', title: 'Handlers never retry', text: 'The queue does.', paths: ['src/handlers/', '*.worker.ts'] },
    { id: 'ADR-008', title: 'Cents only', text: 'Floats lose them.', paths: [] },
  ]);
});

test.each([
  ['CRLF without a last line end', Buffer.from('# é\r\nx'), Buffer.from('\r\nné\r\n')],
  ['UTF-16 LE', Buffer.from('\ufeff# é\r\nx\r\n', 'utf16le'), Buffer.from('né\r\n', 'utf16le')],
  ['UTF-16 BE', Buffer.from('\ufeff# é\nx', 'utf16le').swap16(), Buffer.from('\nné\n', 'utf16le').swap16()],
  ['Windows-1252', Buffer.from('# é\nx\n', 'latin1'), Buffer.from('né\n', 'latin1')],
])('a file in %s is continued in kind', (_, before, expected) => {
  expect(appendix(before, ['né'])).toEqual(expected);
  expect(decodeText(Buffer.concat([before, appendix(before, ['né', '漢'])]))).toBe('# é\nx\nné\n漢\n');
});

test('a rewording is a duplicate, but another defect, another file or the opposite decision is not', () => {
  const known = pitfall('SQL injection through the order id', 'The id is pasted into the query.');
  const reworded = ['Order id is interpolated into SQL', 'An attacker controls the query. Use a parameter.'];
  expect(covers(known, pitfall(...reworded))).toBe(true);
  expect(covers(known, pitfall(...reworded, ['src/users.js']))).toBe(false);
  expect(covers(known, pitfall('A missing order gives null', 'The query finds no row for the id.'))).toBe(false);
  expect(covers(decision('Handlers retry'), decision('The handler retries'))).toBe(true);
  expect(covers(decision('Handlers retry'), decision('Handlers do not retry'))).toBe(false);
  expect(covers(decision('Use Redis for the queue'), decision('Use Postgres for the queue'))).toBe(false);
});

test('a credential never reaches an entry', () => {
  const token = `ghp_${'a1B2c3D4e5F6g7H8i9'}${'J0k1L2m3N4o5P6q7R8'}`;
  expect(entryLine(tidy(pitfall('A token', `It is ${token}.`)), 1)).not.toContain(token);
});

test('a section is bounded, fenced, about its files, and has room for both kinds', () => {
  const many = Array.from({ length: 200 }, (_, at) => [
    pitfall(`P${at}`, '``` x'.repeat(40)),
    decision(`D${at}`, 'y'.repeat(200)),
  ]);
  const [, text] = renderKnowledge([...many.flat(), pitfall('Elsewhere', '', ['lib/'])], ['src/orders.js']);
  expect(text.length).toBeLessThan(6600);
  expect(text).toMatch(/D199[\s\S]*````text\n.*P199/);
  expect(text).not.toContain('Elsewhere');
  expect(renderKnowledge([pitfall('Elsewhere')], ['a.js'])[1]).toBe('');
});
