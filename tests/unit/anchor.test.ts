import { describe, expect, it } from 'vitest';
import { locateQuote } from '../../src/findings/anchor.ts';
import { maskSecrets } from '../../src/text/secrets.ts';
import { seeded } from '../support/random.ts';

const SOURCE = `async function pay(id, ...rest) {
  // Look the order up first.
  const order = await db.find("orders", id); // may be null
  const limit = 100;
  if (order.total > limit) {
    log(order);
    return order.total + fee
  }
  charge(
    order,
    limit,
  );
}`;
const at = (line, endLine = line) => ({ line, endLine });

describe('a quote of real code', () => {
  it.each([
    ['other whitespace', 'const limit=100;\n\n\tif(order.total>limit){', at(4, 5)],
    ['diff markers', '+  const limit = 100;\n+  if (order.total > limit) {', at(4, 5)],
    ["a brief's prefixes", '  4 + const limit = 100;\n  5   if (order.total > limit) {', at(4, 5)],
    ["a brief's deleted line", '    - log(order);', at(6)],
    ["the Read tool's prefixes", '   4→const limit = 100;\n   5\tif (order.total > limit) {', at(4, 5)],
    ['a fence', '```js\nlog(order);\n```', at(6)],
    ['backticks', '`log(order)`', at(6)],
    ['typographic quotes', 'db.find(“orders”, id)', at(3)],
    ['single quotes', "db.find('orders', id)", at(3)],
    ['an elision', 'const order = await db.find(...)', at(3)],
    ['an elision in a word', 'const order = await db.fi…', at(3)],
    ['a commented elision', 'const order = await\n// ... checks\nlog(order);', at(3, 6)],
    ['a block elision', 'if (order.total > limit) { /* ... */ }', at(5, 8)],
    ['a rest parameter', 'pay(id, ...rest)', at(1)],
    ['a rest parameter and an elision', 'pay(id, ...rest) {\n...\nlog(order);', at(1, 6)],
    ['a dropped comment', 'function pay(id, ...rest) {\nconst order = await db.find("orders", id);', at(1, 3)],
    ['a comment of its own', 'log(order); // leaks the card number', at(6)],
    ['a dropped line', 'if (order.total > limit) {\n  return order.total + fee\n}', at(5, 8)],
    ['an added semicolon', 'return order.total + fee;', at(7)],
    ['an added brace', 'if (order.total > limit) {\n  log(order);\n}', at(5, 6)],
    ['joined lines', 'charge(order, limit);', at(9, 12)],
    ['both sides of an edit', '- const limit = 50;\n+ const limit = 100;', at(4)],
  ])('anchors with %s', (_, quote, lines) => {
    expect(locateQuote(SOURCE, quote, 1)).toEqual(lines);
    expect(locateQuote(SOURCE.replaceAll('\n', '\r\n'), quote, 900)).toEqual(lines);
  });

  it('anchors with its secret masked', () => {
    const token = `const t = "${'ghp'}_${'aB3dE6gH9'.repeat(4)}";`;
    const key = [`-----BEGIN ${'PRIVATE'} KEY-----`, 'MIIEv9aB'.repeat(8), 'Qk3z==', '-----END PRIVATE KEY-----'].join(
      '\n',
    );
    expect(locateQuote(`a\n${token}\n${key}`, maskSecrets(token), 1)).toEqual(at(2));
    expect(locateQuote(`a\n${token}\n${key}`, maskSecrets(key), 1)).toEqual(at(3, 6));
  });
});

describe('a quote of code that is not there', () => {
  it.each([
    ['another operator', 'if (order.total >= limit) {'],
    ['a shorter number', 'const limit = 10'],
    ['a shorter expression', 'return order.total;'],
    ['an invented line', 'const limit = 100;\nvalidate(order);\nif (order.total > limit) {'],
    ['an invented spread', 'db.find(...id)'],
    ['parts out of order', 'log(order);\n...\nconst limit = 100;'],
    ['a deleted line amid context', '  const limit = 100;\n- audit(order);\n  if (order.total > limit) {'],
    ['an invented comment', '// nobody checks this'],
    ['punctuation', ');\n}'],
    ['a numbered brace', '13 + }'],
    ['only an elision', '...'],
    ['nothing', ''],
  ])('does not anchor: %s', (_, quote) => {
    expect(locateQuote(SOURCE, quote, 5)).toBeNull();
  });

  it('does not anchor parts that are far apart', () => {
    expect(locateQuote(`open();\n${'work();\n'.repeat(200)}close();`, 'open(); ... close();', 1)).toBeNull();
  });

  it('does not take floor division for a comment', () => {
    expect(locateQuote('middle = total // 2', 'middle = total // 3', 1)).toBeNull();
  });

  it('gives up on a huge repetitive file', () => {
    const source = `last();\n${'step();\n'.repeat(50_000)}`;
    expect(locateQuote(source, `${'step();\n...\n'.repeat(20)}last();`, 9)).toBeNull();
  });
});

describe('any excerpt', () => {
  it('anchors at the copy nearest the stated line, however it is decorated', () => {
    for (let seed = 1; seed <= 200; seed++) {
      const random = seeded(seed);
      const block = Array.from(
        { length: 12 },
        (_, n) => `  ${random.pick(['let', 'const'])} v${n} = f(${random.int(99)});`,
      );
      const source = [...block, ...block, ...block].join('\n');
      const [start, length, copy] = [random.int(8), 1 + random.int(4), random.int(3)];
      const line = copy * 12 + start + 1;
      const prefix = random.pick([() => '', () => '+', (n) => ` ${n} + `, (n) => `${n}→`]);
      const lines = block.slice(start, start + length);
      const quote = lines
        .map((text, n) => prefix(line + n) + text.replaceAll(' ', random.pick(['', '\t', '  '])))
        .join('\n');
      expect(locateQuote(source, quote, line + random.int(5) - 2)).toEqual(at(line, line + length - 1));
      expect(locateQuote(source, quote.replace('f(', 'g('), line)).toBeNull();
    }
  });
});
