import { describe, expect, it } from 'vitest';
import { attribute, batchFindings, filesOf, nextWave } from '../../src/workflows/resolve/batches.ts';
import { needsCare } from '../../src/workflows/resolve/needs-care.ts';
import { seeded } from '../support/random.ts';

const finding = (id, path, more = {}) => ({
  id,
  path,
  line: 1,
  class: 'blocking',
  severity: 'high',
  confidence: 90,
  reviewers: ['a'],
  exchanges: [],
  ...more,
});
const ids = (batches) => batches.map(({ findings }) => findings.map(({ id }) => id));

describe('batching', () => {
  it('joins findings by file, cause or connection, and puts the gravest first', () => {
    const findings = [
      finding('f1', 'a.js'),
      finding('f2', 'b.js', { cause: { path: 'a.js' } }),
      finding('f3', 'c.js', { exchanges: [{ move: 'CONNECT', related: 'f2' }] }),
      finding('f4', 'd.js', { severity: 'critical' }),
    ];
    expect(ids(batchFindings(findings, new Map()))).toEqual([['f4'], ['f1', 'f2', 'f3']]);
  });

  it('orders batches that only share a test, without making one depend on the other', () => {
    const tests = new Map(['a.js', 'b.js'].map((path) => [path, ['all.test.js']]));
    const batches = batchFindings([finding('f1', 'a.js'), finding('f2', 'b.js')], tests);
    expect(ids(nextWave(batches))).toEqual([['f1']]);
    expect(batches[1].dependsOn).toEqual([]);
  });

  it('hands out every finding once, five at most, and never one file twice in a wave', () => {
    const { next } = seeded(5);
    const path = () => `${Math.floor(next() * 9)}.js`;
    for (let round = 0; round < 200; round++) {
      const findings = Array.from({ length: 1 + Math.floor(next() * 25) }, (_, at) =>
        finding(`f${at}`, path(), next() < 0.2 ? { cause: { path: path() } } : {}),
      );
      let waiting = batchFindings(findings, new Map([[path(), [path()]]]));
      const done = [];
      while (waiting.length > 0) {
        const wave = nextWave(waiting);
        const files = wave.flatMap(({ scope }) => scope);
        expect(wave.length).toBeGreaterThan(0);
        expect(new Set(files).size).toBe(files.length);
        for (const batch of wave) {
          expect(batch.findings.length).toBeLessThanOrEqual(5);
          expect(batch.scope).toEqual(expect.arrayContaining(batch.findings.flatMap(filesOf)));
          expect(done.map(({ number }) => number)).toEqual(expect.arrayContaining(batch.dependsOn));
        }
        done.push(...wave);
        waiting = waiting.filter((batch) => !wave.includes(batch));
      }
      expect(ids(done).flat().sort()).toEqual(findings.map(({ id }) => id).sort());
    }
  });

  it('lets a claim decide only a test that is new', () => {
    const wave = batchFindings([finding('f1', 'a.js'), finding('f2', 'b.js')], new Map());
    const changed = ['b.js', 'new.js', 'new.test.js', 'old.test.js'];
    expect(
      attribute(
        wave,
        changed,
        (path) => !path.startsWith('new'),
        () => true,
      ),
    ).toEqual({
      files: [['new.test.js'], ['b.js']],
      strays: ['new.js', 'old.test.js'],
    });
  });
});

describe('which fixes must be careful', () => {
  const file = (path, ...lines) => ({ path, hunks: [{ lines }] });
  it.each([
    [true, ['a', 'b', 'c', 'd'].map((name) => file(`${name}.js`))],
    [false, ['a', 'b', 'c', 'a.test'].map((name) => file(`${name}.js`))],
    [true, [file('src/checkPassword.ts')]],
    [false, [file('src/authors.ts')]],
    [true, [file('a.ts', '-export function pay(a) {', '+export function pay(a, b) {')]],
    [false, [file('a.ts', '-export function pay(a) { return 1; }', '+export function pay(a) { return 2; }')]],
    [true, [file('a.py', '-def pay(a):', '+def pay(b):')]],
    [false, [file('a.go', '-func pay(a int) {', '+func pay(b int) {')]],
  ])('%s for %j', (careful, change) => {
    expect(needsCare(change) !== undefined).toBe(careful);
  });
});
