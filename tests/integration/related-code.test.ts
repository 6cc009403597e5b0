import { describe, expect, it, vi } from 'vitest';
import { RelatedCode } from '../../src/context/related/related-code.ts';
import { diffFiles } from '../../src/git/diff.ts';
import { grepWords } from '../../src/git/grep.ts';
import { Repository } from '../../src/git/repository.ts';
import { resolveTarget } from '../../src/git/target.ts';
import { Store } from '../../src/store/store.ts';
import { seeded } from '../support/random.ts';
import { makeRepo } from '../support/repo.ts';

/** The related code of a repository's last commit. */
function lastCommit({ dir }) {
  const repo = Repository.open(dir);
  const target = resolveTarget(repo, { ref: 'HEAD' }, []);
  const files = diffFiles(repo, target.base, target.head);
  const paths = files.map(({ path }) => path);
  const related = new RelatedCode({ repo, store: Store.open(repo.commonDir) }, target, paths);
  return { repo, files, related, render: (budget = 20_000) => related.render(files, budget) };
}

const changeOf = (before, after) => lastCommit(makeRepo(before).commit(after));
const steps = (amount, line) => Array.from({ length: amount }, (_, index) => `${line(index)}\n`).join('');
const fn = (name, length, mark = '') =>
  `export function ${name}(a) {\n${steps(length, (i) => `  step(${i}${i === length >> 1 ? mark : ''});`)}}\n`;

const BODY = (indent, end = '') => steps(12, (i) => `${indent}step(${i})${end}`);
const LANGUAGES = {
  TypeScript: {
    source: [
      'src/cart.ts',
      `export function oldName(): void {}\n\nexport function total(a: number) {\n${BODY('  ', ';')}}\n`,
    ],
    user: ['src/pay.ts', "import * as cart from './cart.js';\ncart.oldName();\ncart.total(1);\n"],
    test: ['tests/cart.test.ts', ''],
  },
  JavaScript: {
    source: ['cart.js', `exports.oldName = function () {};\n\nexports.total = (a) => {\n${BODY('  ', ';')}};\n`],
    user: ['pay.js', "const cart = require('./cart');\ncart.oldName();\ncart.total(1);\n"],
    test: ['test/all.js', "require('../cart');\n"],
  },
  Python: {
    source: ['shop/cart.py', `def oldName(): pass\n\ndef total(a):\n${BODY('    ')}`],
    user: ['shop/pay.py', 'from . import cart\ncart.oldName()\ncart.total(1)\n'],
    test: ['tests/test_cart.py', ''],
  },
  Go: {
    source: ['cart/cart.go', `package cart\nfunc oldName() {}\n\nfunc total(a int) {\n${BODY('\t')}}\n`],
    user: ['cart/pay.go', 'package cart\nvar a = oldName()\nvar b = total(1)\n'],
    test: ['cart/cart_test.go', ''],
  },
  Java: {
    source: [
      'shop/Cart.java',
      `class Cart {\n  void oldName() {}\n\n  int total(int a) {\n${BODY('    ', ';')}  }\n}\n`,
    ],
    user: ['app/Pay.java', 'import shop.Cart;\nclass Pay { int a = cart.oldName();\n  int b = cart.total(1); }\n'],
    test: ['shop/CartTest.java', ''],
  },
  Rust: {
    source: ['src/cart.rs', `pub fn oldName() {}\n\npub fn total(a: u8) {\n${BODY('    ', ';')}}\n`],
    user: ['src/lib.rs', 'mod cart;\nfn a() { cart::oldName(); }\nfn b() { cart::total(1); }\n'],
    test: ['tests/cart.rs', ''],
  },
  Ruby: {
    source: ['lib/cart.rb', `def oldName; end\n\ndef total(a)\n${BODY('  ')}end\n`],
    user: ['lib/pay.rb', "require 'cart'\noldName\ntotal(1)\n"],
    test: ['spec/cart_spec.rb', ''],
    mark: ' (name only)',
  },
};

describe('related code', () => {
  it.each(Object.entries(LANGUAGES))(
    'covers a rename and an edit in %s',
    (_name, { source, user, test, mark = '' }) => {
      const [path, text] = source;
      const edited = text.replace('oldName', 'newName').replace('step(11)', 'step(99)');
      const output = changeOf(Object.fromEntries([source, user, test]), { [path]: edited }).render();
      expect(output).toContain(`oldName, replaced by newName in ${path}\n  ${user[0]}:2${mark}: `);
      expect(output).toContain(`total, in ${path}\n  ${user[0]}:3${mark}: `);
      expect(output).toMatch(/total, in \S+, lines \d+-\d+\n.*total.*\n.*step\(0\)[^`]*step\(99\)/);
      expect(output).toContain(`${path}: ${test[0]} (not changed)`);
    },
  );

  it('puts importers, through an index file too, above namesakes, and drops users of another definition', () => {
    const before = {
      'lib/cart.ts': 'export function sumUp(a) {}\n',
      'lib/index.ts': "export * from './cart';\n",
      'a.ts': 'thing.sumUp();\n',
      'b.ts': 'function sumUp() {}\nsumUp();\n',
      'z.ts': "import { sumUp } from './lib';\n// sumUp is slow\nsumUp(1);\n",
    };
    const output = changeOf(before, { 'lib/cart.ts': 'export function sumUp(a, b) {}\n' }).render();
    expect(output).toContain('sumUp, in lib/cart.ts\n  z.ts:3: sumUp(1);\n  a.ts:1 (name only): thing.sumUp();\n```');
  });

  it('finds an import that a moved file left behind', () => {
    const before = { 'a.ts': fn('one', 9), 'b.ts': "import './a';\n", 'c.ts': "import './a';\n" };
    const output = changeOf(before, { 'a.ts': null, 'lib/a2.ts': fn('one', 9), 'c.ts': "import './lib/a2';\n" });
    expect(output.render()).toContain("a.ts, renamed but still imported\n  b.ts:1: import './a';\n```");
  });

  it('finds the import of a deleted Python module, although its package remains', () => {
    const before = { 'shop/__init__.py': '', 'shop/cart.py': 'x = 1\n', 'pay.py': 'from shop import cart\n' };
    expect(changeOf(before, { 'shop/cart.py': null }).render()).toContain('deleted but still imported\n  pay.py:1');
  });

  it('quotes the import of the file itself, not of one with a longer name', () => {
    const before = { 'cart.ts': '', 'pay.ts': "import './build-cart';\nimport './cart';\n" };
    expect(changeOf(before, { 'cart.ts': 'run();\n' }).render()).toContain('is imported by\n  pay.ts:2');
  });

  it('does not call an import broken when a file only changed its ending', () => {
    const before = { 'cart.ts': fn('one', 9), 'b.ts': "import './cart';\n" };
    expect(changeOf(before, { 'cart.ts': null, 'cart.tsx': fn('one', 9) }).render()).not.toContain('still imported');
  });

  it('does not call a name removed for users who followed it to its new file', () => {
    const before = { 'old.ts': `${fn('sumUp', 1)}${fn('other', 30)}`, 'use.ts': "import { sumUp } from './old';\n" };
    const after = { 'old.ts': fn('other', 30), 'new.ts': fn('sumUp', 1), 'use.ts': "import { sumUp } from './new';\n" };
    expect(changeOf(before, after).render()).not.toContain('sumUp, removed');
  });

  it('lists those who construct a class when a parameter on a line of its own changes', () => {
    const cart = (extra) => `class Cart:\n    def __init__(\n        self,\n${extra}    ):\n        pass\n`;
    const before = { 'cart.py': cart(''), 'pay.py': 'from cart import Cart\nCart()\n' };
    const output = changeOf(before, { 'cart.py': cart('        owner,\n') }).render();
    expect(output).toMatch(/declaration[^`]*```text\nCart, in cart.py\n {2}pay.py:2/);
  });

  it('leaves out a function that the hunk shows whole, and abridges a long one', () => {
    expect(changeOf({ 'a.ts': fn('small', 3) }, { 'a.ts': fn('small', 3, ', 1') }).render()).toBe('');
    const output = changeOf({ 'a.ts': fn('long', 300) }, { 'a.ts': fn('long', 300, ', 1') }).render();
    expect(output).toContain('read lines 1-302');
    expect(output).toContain('step(140)');
    expect(output).not.toContain('step(100)');
  });

  it('counts the files that history ties to a changed one, without huge commits', () => {
    const repo = makeRepo({ 'schema.sql': '', 'model.py': '' });
    const many = (round) => Object.fromEntries(Array.from({ length: 40 }, (_, i) => [`f${i}.txt`, `${round}`]));
    for (const n of [1, 2, 3]) repo.commit({ 'schema.sql': `${n}`, 'model.py': `${n}`, 'test_model.py': `${n}` });
    for (const n of [4, 5, 6]) repo.commit({ 'model.py': `${n}`, ...many(n) });
    const output = lastCommit(repo.commit({ 'model.py': 'x', 'test_model.py': 'x' })).render();
    expect(output).toContain('schema.sql: in 4 of the 4 commits that changed model.py');
    expect(output).toContain('test_model.py (changed too)');
    expect(output).not.toMatch(/f1\.txt|test_model.py: in/);
  });

  it('has nothing to add to a first commit', () => {
    expect(lastCommit(makeRepo({ 'a.ts': fn('one', 20) })).render()).toBe('');
  });

  it('keeps hostile paths and code inside fences', () => {
    const path = '### "x"\n```\n.ts';
    const before = { 'cart.ts': fn('sumUp', 1), [path]: 'sumUp(); /* ``````\r### "y" */\n' };
    const output = changeOf(before, { 'cart.ts': '' }).render();
    expect(output).toContain(`${JSON.stringify(path)}:1`);
    expect(output).toContain('\n```````text\n');
    expect(output).not.toMatch(/^### "/m);
  });

  it('keeps to any budget, serves files in turn and says what it left out', () => {
    const files = (mark) =>
      Object.fromEntries([...'abcd'].map((f) => [`${f}.ts`, steps(6, (i) => fn(`${f}Fn${i}`, 20, mark))]));
    const { render } = changeOf(files(''), files(', "````"'));
    const random = seeded(4);
    for (let round = 0; round < 25; round++) {
      const budget = random.int(9000);
      const output = render(budget);
      expect(output.length).toBeLessThanOrEqual(budget);
      if (budget < 1000) continue;
      const shown = [...'abcd'].map((f) => output.split(`in ${f}.ts, lines`).length - 1);
      expect(Math.max(...shown)).toBeGreaterThan(0);
      expect(Math.max(...shown) - Math.min(...shown)).toBeLessThanOrEqual(1);
      expect(output.includes('Left out')).toBe(shown.some((amount) => amount < 6));
    }
  });

  it('gives the same briefs from one shared search as from one each', () => {
    const files = (mark) => ({ 'a.ts': fn('sumUp', 20, mark), 'b.ts': fn('sumDown', 20, mark) });
    const repo = makeRepo({ ...files(''), 'c.ts': 'sumUp();\nsumDown();\n' }).commit(files(', 1'));
    const [shared, apart] = [lastCommit(repo), lastCommit(repo)];
    shared.related.prepare(shared.files.map((file) => ({ files: [file], budget: 5000 })));
    const briefs = ({ files, related }) => files.map((file) => related.render([file], 5000));
    expect(briefs(shared)).toEqual(briefs(apart));
    expect(briefs(shared)[1]).toContain('c.ts:2');
  });

  it('searches for thousands of words at once, and for whole words only', () => {
    const random = seeded(7);
    const word = () => Array.from({ length: 1 + random.int(14) }, () => random.pick([...'ab$(.é_'])).join('');
    const words = Array.from({ length: 6000 }, () => `w${word()}w`);
    const text = steps(200, (i) => `${i % 2 ? 'x' : ' '}${words[i * 30]}`);
    const repo = Repository.open(makeRepo({ 'a.c': text, 'skipped.md': text }).dir);
    const lines = grepWords(repo, 'HEAD', words, ['*.md']).map(({ path, line }) => `${path}:${line}`);
    expect(lines.sort()).toEqual(Array.from({ length: 100 }, (_, i) => `a.c:${i * 2 + 1}`).sort());
  });

  it('asks git nothing for a second brief of the same files, and tells parts of a file apart', () => {
    const text = (mark) => fn('first', 20, mark) + fn('second', 20, mark);
    const { repo, files, related, render } = changeOf({ 'a.ts': text('') }, { 'a.ts': text(', 1') });
    const first = render();
    const calls = vi.spyOn(repo, 'gitBytes');
    expect(render()).toBe(first);
    expect(calls).not.toHaveBeenCalled();
    const part = related.render([{ ...files[0], hunks: files[0].hunks.slice(1) }], 20_000);
    expect([part.includes('first'), part.includes('second')]).toEqual([false, true]);
  });
});

it('finds a call on an object that is passed in, when it is named after the changed file', () => {
  const stock = (body) => `export class Stock {\n  take(amount) {\n    ${body};\n  }\n}\n`;
  const users = { 'checkout.js': 'export const pay = (stock) => stock.take(1);\n', 'list.js': 'items.take(3);\n' };
  const text = changeOf(
    { 'stock.js': stock('throw amount'), ...users },
    { 'stock.js': stock('return false') },
  ).render();
  expect(text).toContain('checkout.js:1 (name only)');
  expect(text).not.toContain('list.js');
});
