import { describe, expect, it } from 'vitest';
import { renderDiff } from '../../src/context/brief-code.ts';
import { makeShards } from '../../src/context/shards.ts';
import { ReviewedCode } from '../../src/workflows/review/reviewed-code.ts';
import { seeded } from '../support/random.ts';

function changed(path, ...bodies) {
  let [oldStart, newStart] = [1, 1];
  const hunks = bodies.map((lines) => {
    const [oldCount, newCount] = ['+', '-'].map((mark) => lines.filter((line) => line[0] !== mark).length);
    const hunk = { oldStart, oldCount, newStart, newCount, heading: 'function outer() {', lines };
    oldStart += oldCount + 700;
    newStart += newCount + 700;
    return hunk;
  });
  return { path, oldPath: path, status: 'modified', kind: 'file', added: 1, removed: 1, hunks };
}

const ofLines = (path, lines) => changed(path, Array(lines).fill(`+${'a'.repeat(43)}`));

/** Each shard as its reviewer sees it. */
function shown(files, budget, imports = new Map()) {
  const code = new ReviewedCode(null, null, files);
  code.roundChange = (path) => files.find((file) => file.path === path);
  return makeShards(files, budget, () => imports).map((shard) => code.piecesOf(shard));
}

const pathsOf = (shards) => shards.map((shard) => shard.map(({ path }) => path).sort());

/** Each line with its numbers on both sides, and the stretches of a cut line joined again. */
function numbered(files) {
  const lines = new Map();
  for (const { path, hunks } of files) {
    for (let { oldStart, newStart, lines: texts } of hunks) {
      for (const text of texts) {
        const key = `${path} ${oldStart} ${newStart} ${text[0]}`;
        lines.set(key, (lines.get(key) ?? '') + text.slice(1));
        if (text[0] !== '+') oldStart++;
        if (text[0] !== '-') newStart++;
      }
    }
  }
  return lines;
}

describe('shards', () => {
  it('hold every line of every file exactly once, each within the budget', () => {
    for (let seed = 1; seed <= 60; seed++) {
      const { int, pick } = seeded(seed);
      const budget = 2000 + int(6000);
      const line = () => pick(['+', '-', ' ']) + pick(['a', 'b ', '😀', '```` ']).repeat(1 + int(int(150) ? 20 : 5000));
      const hunk = () => Array.from({ length: 1 + int(int(12) ? 10 : 300) }, line);
      const files = Array.from({ length: 1 + int(25) }, (_, index) =>
        changed(`${pick(['', 'src/', 'src/a/', 'tests/'])}f${index}.ts`, ...Array.from({ length: int(6) }, hunk)),
      );
      const imports = new Map(files.map(({ path }) => [path, [pick(files).path, 'unchanged.ts']]));
      const shards = shown(files, budget, imports);

      expect(numbered(shards.flat()), `seed ${seed}`).toEqual(numbered(files));
      expect(new Set(pathsOf(shards).flat()).size).toBe(files.length);
      for (const shard of shards) {
        const text = renderDiff(shard);
        expect(text.length, `seed ${seed}`).toBeLessThanOrEqual(budget);
        expect(text.isWellFormed()).toBe(true);
        expect(new Set(shard.map(({ path }) => path)).size).toBe(shard.length);
      }
    }
  });

  it('are one for a change that just fits, and read no imports', () => {
    const files = [ofLines('b.ts', 30), ofLines('a.ts', 30)];
    const size = renderDiff(files).length;
    expect(makeShards(files, size, () => expect.unreachable())).toHaveLength(1);
    expect(makeShards(files, size - 1, () => new Map())).toHaveLength(2);
  });

  it('keep a test with its subject, an importer with its import, and a folder together', () => {
    const paths = ['api/pay.ts', 'api/user.ts', 'docs/a.md', 'docs/b.md', 'lib/money.ts', 'tests/user.test.ts'];
    const files = paths.map((path) => ofLines(path, 20));
    expect(pathsOf(shown(files, 2600, new Map([['api/pay.ts', ['lib/money.ts']]])))).toEqual([
      ['api/pay.ts', 'lib/money.ts'],
      ['api/user.ts', 'tests/user.test.ts'],
      ['docs/a.md', 'docs/b.md'],
    ]);
  });

  it('never cut a hunk that fits one', () => {
    const file = changed('a.ts', ...Array(5).fill(Array(20).fill(`+${'a'.repeat(43)}`)));
    expect(shown([file], 3000).flatMap(([{ hunks }]) => hunks)).toEqual(file.hunks);
  });

  it('mask a private key that is split between two', () => {
    const { pick } = seeded(1);
    const body = Array.from({ length: 50 }, () => Array.from({ length: 64 }, () => pick([...'abcDEF123'])).join(''));
    const lines = [`-----BEGIN ${'PRIVATE'} KEY-----`, ...body].map((line) => `+${line}`);
    const shards = shown([changed('key.ts', [...ofLines('', 28).hunks[0].lines, ...lines])], 2000);
    expect(shards.length).toBeGreaterThan(1);
    expect(body.filter((line) => renderDiff(shards.flat()).includes(line))).toEqual([]);
  });
});
