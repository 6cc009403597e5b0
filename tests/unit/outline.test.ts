import { expect, it } from 'vitest';
import { outline } from '../../src/context/outline.ts';
import { seeded } from '../support/random.ts';

const brief = (path, text) =>
  outline(path, text)
    .map((d) => `${d.kind} ${d.name} ${d.line}-${d.endLine}`)
    .join(', ');

const SAMPLES = [
  [
    'a.ts',
    'export const MAX = 1;\nconst add = (a: number) => {\n  const local = 1;\n};\nexport class Cart {\n  total() {\n  }\n  private tax = () => 1;\n}\ninterface Item {}\nexport { add };',
    'value MAX 1-1, function add 2-4, type Cart 5-9, function total 6-7, function tax 8-8, type Item 10-10',
  ],
  [
    'a.tsx',
    'const Row = memo(() => (\n  <p>it</p>\n));\nexport default function () {}',
    'function Row 1-3, function default 4-4',
  ],
  ['a.js', 'function a() {}\nexports.b = function () {\n};\nmodule.exports = { a };', 'function a 1-1, function b 2-3'],
  [
    'a.py',
    'MAX = 1\nclass A:\n    @cached\n    def _f(self):\n        x = 1\n\n\ndef g():\n    pass\n',
    'value MAX 1-1, type A 2-5, function _f 3-5, function g 8-9',
  ],
  [
    'a.go',
    'package a\nconst max = 1\ntype S struct{}\nfunc (s *S) Run() {\n\tx := 1\n}',
    'value max 2-2, type S 3-3, function Run 4-6',
  ],
  [
    'A.java',
    'public class A {\n  static final int MAX = 1;\n  public void run() {\n    int x = 1;\n  }\n}',
    'type A 1-6, value MAX 2-2, function run 3-5',
  ],
  [
    'a.rs',
    'pub struct S;\nimpl S {\n  pub fn new() {\n  }\n}\nconst MAX: u8 = 1;',
    'type S 1-1, function new 3-4, value MAX 6-6',
  ],
  [
    'a.rb',
    'class Cart\n  def empty?\n    if a\n    end\n  rescue\n    b\n  end\nend',
    'type Cart 1-8, function empty? 2-7',
  ],
  ['a.php', '<?php\nclass A\n{\n  private function f($a)\n  {\n    return "}";\n  }\n}', 'type A 2-8, function f 4-7'],
  ['a.c', 'int f(int a);\nstatic char *name(int a,\n  int b)\n{\n  if (a) {\n  }\n}', 'function name 2-7'],
  ['a.md', 'class A {}', ''],
];

it.each(SAMPLES)('outlines %s', (path, text, expected) => {
  expect(brief(path, text)).toBe(expected);
  expect(brief(path, text.replaceAll('\n', '\r\n'))).toBe(expected);
});

it('keeps the functions after a syntax error', () => {
  const text = 'function a() {\n  call(1, [;\n}\n\nexport function b() {\n  return 1;\n}\n';
  expect(brief('a.ts', text)).toBe('function a 1-3, function b 5-7');
});

it('outlines a file too big to parse', () => {
  const found = outline('a.ts', 'export function f() {\n  return "}";\n}\n'.repeat(20_000));
  expect(found).toHaveLength(20_000);
  expect(found.at(-1)).toEqual({ name: 'f', kind: 'function', line: 59_998, endLine: 60_000 });
});

it('keeps every range inside the file, however the text is damaged', () => {
  const random = seeded(1);
  for (let round = 0; round < 300; round++) {
    const [path, text] = random.pick(SAMPLES);
    const damaged = text.slice(0, random.int(text.length)) + text.slice(random.int(text.length));
    for (const { line, endLine } of outline(path, damaged)) {
      expect(line).toBeGreaterThan(0);
      expect(endLine).toBeGreaterThanOrEqual(line);
      expect(endLine).toBeLessThanOrEqual(damaged.split('\n').length);
    }
  }
});

it('finds no function in a long chain of calls and colons', () => {
  expect(outline('a.c', 'f():'.repeat(100))).toEqual([]);
});
