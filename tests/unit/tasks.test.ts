import { describe, expect, it } from 'vitest';
import { placeAt } from '../../src/guard/paths.ts';
import { readCommand } from '../../src/guard/shell/read-command.ts';
import { awaitsUser, lapseIn } from '../../src/tasks/giving-up.ts';
import { gateRuns } from '../../src/tasks/recognise-gates.ts';
import { recordGate } from '../../src/tasks/record-gate.ts';
import { scopeMatcher } from '../../src/tasks/scope.ts';

const runs = (command, succeeded) =>
  gateRuns(readCommand(command, placeAt('/app', '/app', {})), succeeded)
    .map(({ kind, outcome }) => `${kind} ${outcome}`)
    .join(', ');

it.each(
  Object.entries({
    test: [
      'npm t',
      'pnpm --filter web run test:unit',
      'npx vitest run',
      'yarn jest',
      'node --test',
      'uv run pytest -q',
      'python -m unittest',
      'go test ./...',
      'cargo +nightly test',
      './mvnw -q verify',
      './gradlew :app:test',
      'bundle exec rspec',
      'php artisan test',
      'vendor/bin/phpunit',
      'make -C api test',
    ],
    typecheck: ['npx tsc --noEmit', 'npm run type-check', 'mypy .', 'cargo check', 'vendor/bin/phpstan analyse'],
    lint: ['npm run lint', 'ruff check .', 'go vet ./...', 'cargo clippy', 'rubocop', 'prettier --check .'],
    build: ['yarn build', 'go build ./...', 'make', 'python -m build', 'mvn compile'],
    security: ['npm audit', 'bandit -r .', 'govulncheck ./...'],
    coverage: ['npm run coverage', 'cargo tarpaulin'],
  }).flatMap(([kind, commands]) => commands.map((command) => [command, kind])),
)('%s is a %s gate', (command, kind) => {
  expect(runs(command, true)).toBe(`${kind} pass`);
});

it.each([
  'npm install jest',
  'echo npm test',
  'cat test/a.js',
  'test -f a',
  'pytest --version',
  'git commit -m "npm test"',
  'mkdir build',
])('%s is no gate', (command) => {
  expect(runs(command, true)).toBe('');
});

it.each([
  ['cd api && CI=1 timeout 60 npm test 2>&1', false, 'test fail'],
  ['npm test | tail', true, 'test unknown'],
  ['npm test || true', true, 'test unknown'],
  ['npm test; echo done', true, 'test unknown'],
  ['npm test &', true, 'test unknown'],
  ['! npm test', true, 'test unknown'],
  ['npm test', undefined, 'test unknown'],
  ['set -o pipefail; npm test | tail', false, 'test fail'],
  ['npm run lint && sh -c "npm test"', true, 'lint pass, test pass'],
  ['npm run lint && npm test', false, 'lint unknown, test unknown'],
])('`%s` with success %s proves: %s', (command, succeeded, proved) => {
  expect(runs(command, succeeded)).toBe(proved);
});

describe('the tier', () => {
  /** Each run is an outcome's letter and a tree. Tree 0 is the task's start. */
  const tierAfter = (history, eco = false) => {
    const task = {
      eco,
      tier: eco ? 'haiku' : 'sonnet',
      gates: {},
      escalations: [],
      iterations: { used: 0 },
      startTree: '0',
    };
    for (const [letter, tree] of history.split(' ')) {
      recordGate(task, 'test', {
        outcome: { f: 'fail', p: 'pass', u: 'unknown' }[letter],
        tree,
        command: '',
        errors: [],
      });
    }
    return task.tier;
  };
  it.each([
    ['f1 f2', 'sonnet'],
    ['f1 f2 f3', 'opus'],
    ['f1 f1 f1 f1', 'sonnet'],
    ['f1 f2 p3 f4 f5', 'sonnet'],
    ['f1 u2 f3 f4', 'opus'],
    ['f0 f1 f2 f3', 'sonnet'],
    ['f0 p1 f2 f3 f4', 'opus'],
    ['f1 f2 f3 f4 f5 f6 f7', 'council'],
  ])('after %s is %s', (history, tier) => expect(tierAfter(history)).toBe(tier));
  it('climbs more slowly in eco mode', () => {
    expect([tierAfter('f1 f2 f3 f4', true), tierAfter('f1 f2 f3 f4 f5', true)]).toEqual(['haiku', 'sonnet']);
  });
});

it.each([
  [[], ['a', '.env'], []],
  [
    ['src', 'README.md'],
    ['src/.env', 'src/a/b', 'README.md'],
    ['src2/a', 'README.mdx'],
  ],
  [['src/*.ts'], ['src/.a.ts'], ['src/a/b.ts']],
  [['src/**', '!src/db'], ['src/a'], ['src/db/a']],
  [['!**/*.lock'], ['a'], ['x/a.lock']],
  [['app/[id]/*.ts', 'packages/*/src'], ['app/[id]/a.ts', 'packages/a/src/b/c'], ['app/other/a.ts']],
])('the scope %j holds %j and not %j', (scope, inside, outside) => {
  expect([...inside, ...outside].filter(scopeMatcher(scope))).toEqual(inside);
});

it.each([
  ["I couldn't get the tests to pass. Sorry.", 'giving up'],
  ['You will need to fix the remaining cases.', 'handing the work back'],
  ['Two files are done. Would you like me to continue?', 'asking for needless permission'],
  ['The log says "I give up", and `should I continue` is a prompt.\n> I am stuck\n```\nI give up\n```', undefined],
  ['I cannot proceed: the deploy needs an API key that only you have.', undefined],
  ['All done, and the tests pass.', undefined],
])('%j is %s', (message, lapse) => expect(lapseIn(message)).toBe(lapse));

it('tells a real question from a needless one', () => {
  expect(['Should refunds round up or down?', 'Shall I continue?', 'Done.'].map(awaitsUser)).toEqual([
    true,
    false,
    false,
  ]);
});
