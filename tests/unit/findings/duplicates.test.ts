import { describe, expect, test } from 'vitest';
import { averageLinkage } from '../../../src/findings/average-linkage.ts';
import { groupDuplicates, REWORDED_FROM, similarity } from '../../../src/findings/duplicates.ts';
import { gather } from '../../../src/findings/gather.ts';
import { seeded } from '../../support/random.ts';

const report = (reviewer, text, line = 12, path = 'src/pay.ts') => ({ reviewer, path, line, text });
const sizes = (...items) => groupDuplicates(items).map((group) => group.length);

// Each inner list is one defect in two reviewers' words. The defects of one entry stand on the same line.
const LINES = {
  'a query': [
    [
      'SQL injection in getUser. The id parameter is interpolated into the query, so an attacker can read any row.',
      'Unsanitised input reaches the database. A request value is concatenated into the statement; use placeholders.',
    ],
    [
      'Missing await on db.query in getUser. The query returns a promise, so user.name is undefined.',
      'The lookup is not awaited. The caller gets a pending Promise instead of the row.',
    ],
    [
      'getUser has no ownership check. Any signed-in caller can pass another user id to the query.',
      'Missing authorization. Nothing verifies that the record belongs to the requester.',
    ],
  ],
  'a loop': [
    [
      'Off-by-one in the loop over items. i <= items.length reads items[items.length] and throws.',
      'Iteration runs past the end of the array. The final pass gets undefined and crashes on .price.',
    ],
    [
      'One query per item in the loop over items. fetchPrice runs for each of the items, which is slow for big carts.',
      'N+1 lookups. A cart of 200 products makes 200 round trips to the database.',
    ],
  ],
  'a file': [
    [
      'Path traversal in readUpload. A name such as ../../etc/passwd escapes the upload folder.',
      'The client controls the file name. It can read arbitrary files on the server.',
    ],
    [
      'File handle leak in readUpload. The upload file is opened and never closed.',
      'The descriptor stays open after an exception, and the process runs out of them.',
    ],
  ],
  'a price': [
    [
      'Discount is applied twice. checkout subtracts the coupon from a total that already includes it.',
      'Customers are undercharged. The coupon was already subtracted in cartTotal, so the discount counts double.',
    ],
    [
      'Tax is computed in the wrong currency. checkout passes the total in euros to a table of dollar rates.',
      'Currency mismatch for tax. The rates are per dollar while the amount is in euros.',
    ],
  ],
};

describe.each(Object.entries(LINES))('defects on the line of %s', (_, defects) => {
  test.each(defects)('one defect in different words merges, even alone: %s', (a, b) => {
    expect(sizes(report('a', a), report('b', b))).toEqual([2]);
    expect(similarity(a, b)).toBeGreaterThanOrEqual(REWORDED_FROM);
  });

  test('any two different defects stay apart, even alone', () => {
    for (const [at, texts] of defects.entries()) {
      for (const a of texts) {
        for (const b of defects.slice(at + 1).flat()) {
          expect(sizes(report('a', a), report('b', b)), `${a} / ${b}`).toEqual([1, 1]);
          expect(similarity(a, b)).toBeLessThan(REWORDED_FROM);
        }
      }
    }
  });

  test('together they form one group for each defect', () => {
    const groups = groupDuplicates(defects.flat().map((text, at) => report(`r${at}`, text)));
    const texts = (lists) => lists.map((list) => list.toSorted().join()).sort();
    expect(texts(groups.map((group) => group.map(({ text }) => text)))).toEqual(texts(defects));
  });
});

describe('place', () => {
  const text = 'The result of saveOrder is not awaited, so a failure is lost.';

  test('the same wording merges on nearby lines, but not in two files or far apart', () => {
    expect(sizes(report('a', text), report('b', text, 14))).toEqual([2]);
    expect(sizes(report('a', text), report('b', text, 90))).toEqual([1, 1]);
    expect(sizes(report('a', text), report('b', text, 12, 'src/mail.ts'))).toEqual([1, 1]);
  });

  test('a report without a place joins one file and does not bridge two', () => {
    const items = [report('a', text), report('b', text, 12, 'src/mail.ts'), report('c', text, null, null)];
    expect(sizes(...items).sort()).toEqual([1, 2]);
  });

  test('a mistake repeated on adjacent lines is paired line by line', () => {
    const groups = groupDuplicates(
      [3, 4].flatMap((line) => [report('a', text, line), report('b', `${text} Await it.`, line)]),
    );
    expect(groups.map((group) => group.map(({ line }) => line))).toEqual([
      [3, 3],
      [4, 4],
    ]);
  });

  test("one reviewer's findings merge only when repeated at one place, even with a third between them", () => {
    const other = 'The result of sendReceipt is not awaited, so a failure is lost.';
    expect(sizes(report('a', text), report('a', `${text}!`))).toEqual([2]);
    expect(sizes(report('a', text), report('a', text, 13))).toEqual([1, 1]);
    expect(sizes(report('a', text), report('a', other), report('b', text)).sort()).toEqual([1, 2]);
  });
});

test('identifiers match their words, and text without spaces is compared too', () => {
  expect(similarity('maxRetryCount ignored', 'max_retry_count ignored')).toBeCloseTo(1);
  expect(similarity('parseHTTPHeader', 'parsing the http headers')).toBeGreaterThan(0.5);
  expect(similarity('数据库连接没有关闭', '没有关闭数据库连接')).toBeGreaterThan(0.5);
  expect(similarity('', 'anything')).toBe(0);
  expect(groupDuplicates([])).toEqual([]);
});

function randomReports(random, amount) {
  const texts = [...Object.values(LINES).flat(2), '', '!!!'];
  return Array.from({ length: amount }, () =>
    report(
      `r${random.int(6)}`,
      random.pick(texts),
      random.pick([null, 1, 2, 9, 80]),
      random.pick([null, 'a.ts', 'b.ts']),
    ),
  );
}

test('every item is in one group, whatever the order, and no group spans two files or two defects of one reviewer', () => {
  for (let seed = 0; seed < 40; seed++) {
    const random = seeded(seed);
    const items = randomReports(random, seed === 0 ? 2000 : random.int(40));
    const groups = groupDuplicates(items);
    expect(groups.flat()).toHaveLength(items.length);
    expect(new Set(groups.flat()).size).toBe(items.length);
    expect(groupDuplicates(random.shuffle(items))).toEqual(groups);
    for (const group of groups) {
      const distinct = (key) => new Set(group.map(key)).size;
      expect(distinct((item) => JSON.stringify(item))).toBe(distinct(({ reviewer }) => reviewer));
    }
    for (const group of groups) expect(new Set(group.flatMap(({ path }) => path ?? [])).size).toBeLessThan(2);
  }
});

test('following nearest neighbours gives the groups that searching for the best pair gives', () => {
  for (let seed = 0; seed < 50; seed++) {
    const random = seeded(seed);
    const items = [...Array(14).keys()];
    const scores = items.map(() => items.map(() => (random.int(12) === 0 ? -Infinity : random.next() - 0.5)));
    const affinity = (a, b) => scores[Math.min(a, b)][Math.max(a, b)];
    const mean = (a, b) => a.flatMap((x) => b.map((y) => affinity(x, y))).reduce((x, y) => x + y) / a.length / b.length;
    let expected = items.map((item) => [item]);
    for (;;) {
      const pairs = expected.flatMap((a, at) => expected.slice(0, at).map((b) => [a, b]));
      const [best] = pairs.filter((pair) => mean(...pair) >= 0).sort((p, q) => mean(...q) - mean(...p));
      if (!best) break;
      expected = [...expected.filter((group) => !best.includes(group)), best.flat()];
    }
    const canonical = (groups) => groups.map((group) => group.toSorted().join()).sort();
    expect(canonical(averageLinkage(items, affinity))).toEqual(canonical(expected));
  }
});

test('the larger half of a split defect takes the reports that fit it, but not one that must stay apart', () => {
  const affinity = (a, b) => (a[0] === b[0] ? -Infinity : 0.2);
  expect(
    gather(
      [
        ['a1', 'b1', 'c1'],
        ['a2', 'd1'],
      ],
      ['a2', 'd1'],
      affinity,
    ),
  ).toEqual([['a1', 'b1', 'c1', 'd1'], ['a2']]);
});
