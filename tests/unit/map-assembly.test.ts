import { expect, test } from 'vitest';
import { assemble } from '../../src/workflows/map/assemble.ts';
import { computeTopology } from '../../src/workflows/map/topology.ts';
import { seeded } from '../support/random.ts';

const entry = (path, more = {}) => ({
  path,
  oldPath: path,
  status: 'modified',
  kind: 'file',
  added: 1,
  removed: 0,
  ...more,
});
const topologyOf = (graph) =>
  computeTopology(
    Object.keys(graph).map((path) => entry(path)),
    new Map(Object.entries(graph)),
  );
const layout = ({ sections, files }) =>
  sections.map(({ name }) => files.filter(({ section }) => section === name).map(({ path }) => path));
const architect = {
  summary: 'S',
  sections: [],
  roles: [],
  questions: [],
  judgement: [],
  manualChecks: ['Run it.'],
  requirements: [],
};

test('callers come first, tests follow their subject, and unrelated changes stand apart', () => {
  const graph = {
    'README.md': [],
    'src/a-money.ts': [],
    'src/logger.ts': [],
    'src/refund.ts': ['src/a-money.ts'],
    'src/web.ts': ['src/refund.ts'],
    'tests/refund.test.ts': ['src/logger.ts', 'src/refund.ts'],
  };
  expect(layout(topologyOf(graph))).toEqual([
    ['src/web.ts', 'src/refund.ts', 'src/a-money.ts', 'tests/refund.test.ts'],
    ['src/logger.ts'],
    ['README.md'],
  ]);
});

test('a majority moves a file against the architect, and docs alone get no manual checks', () => {
  const computed = topologyOf({ 'a.md': [], 'b.md': [], 'c.json': [] });
  const moving = { files: [{ path: 'a.md', section: 'Configuration' }], edges: [] };
  const ties = { choices: [{ path: 'a.md', section: 'Documentation' }] };
  const map = assemble(computed, null, {
    architect,
    analysts: [moving, { files: [], edges: [] }, moving],
    ties,
    mappers: [],
  });
  expect(map.files.find(({ path }) => path === 'a.md')).toMatchObject({
    section: 'Configuration',
    dissent: ['Documentation'],
  });
  expect(map.manualChecks).toEqual([]);
});

test('every changed file appears exactly once, whatever the agents say', () => {
  for (let seed = 1; seed <= 200; seed++) {
    const { int, pick } = seeded(seed);
    const some = (most, make) => Array.from({ length: int(most) }, make);
    const folders = ['', 'src/', 'src/a/', 'src/A/', 'src/a/b/', 'tests/', 'lib/x y/', '__proto__/'];
    const paths = [
      ...new Set([
        'a.ts',
        ...some(120, () => `${pick(folders)}f${int(30)}${pick(['.ts', '.ts', '.test.ts', '.md', '.json', '\n.ts'])}`),
      ]),
    ];
    const change = paths.map((path) =>
      entry(
        path,
        pick([{}, {}, {}, { status: 'deleted' }, { status: 'renamed', oldPath: 'old' }, { leftOut: 'binary' }]),
      ),
    );
    const path = () => pick([pick(paths), pick(paths), pick(['old', '../x', '', 'constructor'])]);
    const computed = computeTopology(change, new Map(paths.map((each) => [each, some(4, path)])));
    const name = () =>
      pick([
        pick(computed.sections).name,
        pick(computed.sections).name.toUpperCase(),
        'A',
        'a',
        'A (2)',
        'A\n',
        '',
        '__proto__',
      ]);
    const placing = () => ({ path: path(), section: name() });
    const sections = some(8, () => ({
      name: name(),
      narrative: '',
      suggestions: [],
      from: some(3, name),
      files: some(20, path),
    }));
    const map = assemble(computed, null, {
      architect: pick([undefined, { ...architect, sections, roles: some(9, () => ({ path: path(), role: 'entry' })) }]),
      analysts: some(5, () => ({
        files: some(150, placing),
        edges: some(9, () => ({ from: path(), to: path(), label: 'x' })),
      })),
      ties: pick([undefined, { choices: some(50, placing) }]),
      mappers: [],
    });
    for (const each of [computed, map]) {
      expect(layout(each).flat().sort(), `seed ${seed}`).toEqual(paths.toSorted());
      expect(layout(each).flat()).toEqual(each.files.map((file) => file.path));
      expect(layout(each)).not.toContainEqual([]);
    }
  }
});
