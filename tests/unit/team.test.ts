import { expect, test } from 'vitest';
import { parseTeam } from '../../src/config/parse-team.ts';
import { fileRole } from '../../src/context/file-role.ts';
import { matchPersonas } from '../../src/context/match-personas.ts';
import { chooseTeam } from '../../src/context/team.ts';
import { CORE, GENERALISTS } from '../../src/context/team-needs.ts';
import { seeded } from '../support/random.ts';

const persona = (focus, rest = {}) => ({ focus, files: [], mentions: [], custom: false, ...rest });
const SPECIALISTS = ['ts', 'go', 'py', 'rs', 'java', 'sql', 'css', 'md'];
const PERSONAS = [
  ...[...GENERALISTS, ...CORE].filter((focus) => focus !== 'security').map((focus) => persona(focus)),
  persona('security', { files: ['**/auth*'], mentions: ['password'] }),
  ...SPECIALISTS.map((focus) => persona(focus, { files: [`*.${focus}`] })),
];
const file = (path, added = 10, lines = []) => ({ path, added, removed: 0, hunks: [{ lines }] });
const choose = (files, { personas = PERSONAS, ...rest } = {}) =>
  chooseTeam({ personas, files, matches: matchPersonas(personas, files), deep: false, add: [], ...rest });
const focuses = (seats) => seats.map(({ focus }) => focus).join(' ');

test.each([
  ['a small fix', [file('a.ts')], 'principal tests'],
  ['a small edit to docs about auth', [file('auth.md', 5, ['+password'])], 'principal quality'],
  ['a removed password check', [file('a.ts', 1, ['-checkPassword()'])], 'principal tests security'],
  ['a password in unchanged lines', [file('a.ts', 1, [' password'])], 'principal tests'],
  ['a medium change', [file('a.ts', 40), file('b.go', 90)], 'principal quality tests go'],
  ['a large change', [file('auth.ts', 900)], 'principal quality tests security ts regression architecture'],
  ['a small fix beside a lockfile', [file('a.ts'), { ...file('x.lock', 900), leftOut: 'lockfile' }], 'principal tests'],
])('the default team for %s', (_, files, expected) => {
  expect(focuses(choose(files))).toBe(expected);
});

test("in a small fix, tests carries quality's checklist", () => {
  expect(choose([file('a.ts')])[1].checklists.slice(0, 2)).toEqual(['tests', 'quality']);
});

test('in a medium change every core checklist is carried, and the specialist reads only its files', () => {
  const seats = choose([file('a.ts', 200), file('b.yml')]);
  expect(seats.flatMap(({ checklists }) => checklists)).toEqual(expect.arrayContaining(CORE));
  expect(seats.at(-1)).toEqual({ name: 'ts-1', focus: 'ts', checklists: ['ts'], files: ['a.ts'] });
});

test('a deep review gives each focus its own agent', () => {
  const seats = choose([file('a.ts')], { deep: true });
  expect(seats.map(({ checklists }) => checklists)).toEqual([...GENERALISTS, ...CORE, 'ts'].map((focus) => [focus]));
});

test('a set team has exactly its seats, and add extends it', () => {
  const seats = choose([file('auth.ts')], { team: { principal: 2 }, add: ['Go:2', 'principal'] });
  expect(seats.map(({ name }) => name)).toEqual(['principal-1', 'principal-2', 'go-1', 'go-2']);
  expect(seats[1].checklists).toEqual(['principal', 'security', 'ts']);
});

test('custom personas join when they match, or always if they name nothing', () => {
  const personas = [
    ...PERSONAS,
    persona('constructor', { custom: true }),
    persona('billing', { custom: true, files: ['pay/', '!*.sql'] }),
    persona('mobile', { custom: true, files: ['ios/**'] }),
  ];
  expect(choose([file('src/pay/a.ts'), file('pay/b.sql')], { personas }).slice(2)).toMatchObject([
    { focus: 'constructor', files: ['src/pay/a.ts', 'pay/b.sql'] },
    { focus: 'billing', files: ['src/pay/a.ts'] },
  ]);
});

test('an unknown focus is answered with the nearest', () => {
  expect(() => choose([file('a.ts')], { add: ['securty'] })).toThrow(/Did you mean "security"/);
});

test.each(['', ':2', 'a:0', 'a:11', 'a:1.5', 'a:', 'a:1:2', 'a:6,a:6'])('"%s" is no team', (text) => {
  expect(() => parseTeam(text)).toThrow(/team/);
});

test('any team covers every file and matching checklist, and copies are alike', () => {
  for (let seed = 0; seed < 400; seed++) {
    const { int, pick } = seeded(seed);
    const files = Array.from({ length: 1 + int(12) }, (_, index) =>
      file(`${pick(['a', 'b', 'auth'])}${index}.${pick([...SPECIALISTS, 'yml'])}`, int(pick([5, 40, 300]))),
    );
    const team = pick([undefined, undefined, { [pick(PERSONAS).focus]: 1 + int(3), [pick(PERSONAS).focus]: 1 }]);
    const request = { team, deep: int(6) === 0, add: pick([[], [], [pick(PERSONAS).focus]]) };
    const seats = choose(files, request);

    expect(new Set(seats.map(({ name }) => name)).size).toBe(seats.length);
    expect(new Set(seats.flatMap((seat) => seat.files)).size).toBe(files.length);
    for (const [focus, paths] of Object.entries(matchPersonas(PERSONAS, files))) {
      if (focus === 'security' && paths.every((path) => path.endsWith('.md'))) continue;
      expect(seats.find(({ checklists }) => checklists.includes(focus)).files).toEqual(expect.arrayContaining(paths));
    }
    for (const seat of seats) {
      expect(seat).toEqual({ ...seats.find(({ focus }) => focus === seat.focus), name: seat.name });
    }
    if (team || request.deep) continue;
    expect(seats.length).toBeGreaterThanOrEqual(2);
    expect(seats.length).toBeLessThanOrEqual(7 + request.add.length);
  }
});

test.each([
  ['test', ['src/a.test.ts', 'a_test.go', 'test_a.py', 'tests/data.json', 'src/FooTest.java', 'spec/a_spec.rb']],
  ['docs', ['README.md', 'LICENSE', 'docs/a.rst', 'tests/README.md']],
  ['config', ['package.json', 'requirements-dev.txt', 'CMakeLists.txt', '.gitignore', 'Dockerfile', 'go.mod']],
  ['code', ['src/latest.ts', 'contest/a.py', 'docs/build.py', 'src/license.ts', 'bin/run', 'src/auth.config.ts']],
])('files whose role is %s', (role, paths) => {
  expect(paths.filter((path) => fileRole(path) !== role)).toEqual([]);
});
