import { readFileSync, rmdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Repository } from '../../src/git/repository.ts';
import { checkFiles } from '../../src/workflows/audit/check-files.ts';
import { muster } from '../support/cli.ts';
import { driveRun, startRun } from '../support/drive.ts';
import { makeRepo } from '../support/repo.ts';

const PROJECT = {
  '.gitignore': 'dist/\n.env\nsrc/generated/\nCLAUDE.local.md\n',
  'package.json': JSON.stringify({ scripts: { build: 'tsc', 'test:unit': 'vitest', test: 'vitest' } }),
  'web/package.json': JSON.stringify({ scripts: { dev: 'vite' } }),
  Makefile: 'CC := cc\nlint fmt: deps\n\ttrue\nimage-%:\n\ttrue\n',
  'src/pay.ts': '',
  'src/lib/money.ts': '',
  'web/app/page.tsx': '',
  'docs/style guide.md': 'Use tabs.\n',
};
const found = (repo) =>
  checkFiles(Repository.open(repo.dir)).problems.map(
    ({ path, line, kind, broken }) => `${path}:${line} ${kind}${broken ? '' : '?'}`,
  );

test('what only looks like a path, a script or an import raises no alarm', () => {
  const lines = [
    '---\npaths: `src/gone.ts`\n---',
    'See `src/pay.ts:12`, `./src/lib/`, `lib/money.ts`, `src/lib/money`, `src/pay.js` and [style](docs/style%20guide.md#tabs).',
    'Read https://example.com/docs/a.md, [the site](https://example.com/a.md), [top](#top), `example.com/x/y.go`.',
    'Tests are `src/**/*.test.ts`, `src/<name>.ts`, `src/{a,b}.ts`, `src/foo.ts`, `src/MyThing.ts`, `src/.../a.ts`.',
    'Output is in `dist/index.js` and `src/generated/api.ts`. Secrets are in `.env`, `.git/a.log` and `~/.aws/config`.',
    'Send `application/json` to `/api/users`, branch from `origin/main` as `docs/typo`, and call `res.json`.',
    'One file a feature, e.g. `src/refund.ts`. Create `docs/plan.md` first. `src/old.ts` was removed.',
    'Ask @alice or bob@example.com about @types/node, @/lib/a.ts and `@docs/none.md`. @~/.claude/mine.md @CLAUDE.local.md',
    '<!-- `src/hidden.ts`\n@docs/hidden.md -->',
    '```ts\nimport a from "./src/none.ts"; // `src/none.ts`\n@docs/none.md\n```',
    '````md\n```sh\nnpm run none\n```\n````',
    '```bash\n$ npm run build && npm test # or npm run none\ncd web; pnpm dev\nmake -j 4 fmt V=1\nmake image-web\n```',
    'Use `npm run <script>`, `npm install`, `yarn tsc`, `pnpm --filter web run dev`, `npm run test:*`, `make`.',
    'For example:\n\n```sh\nnpm run anything\n```',
    '@docs/style\\ guide.md',
  ];
  const repo = makeRepo({
    ...PROJECT,
    'AGENTS.md': lines.join('\n\n'),
    'web/CLAUDE.md': 'Start at `app/page.tsx`. Amounts: `../src/pay.ts`. @../AGENTS.md',
    '.claude/agents/any.md': 'Read `src/index.ts`, and @docs/none.md.',
    'tests/fixtures/CLAUDE.md': '`src/none.ts`',
  });
  symlinkSync('AGENTS.md', join(repo.dir, 'CLAUDE.md'));
  const { files, problems } = checkFiles(Repository.open(repo.dir));
  expect(problems).toEqual([]);
  expect(files.map(({ path }) => path)).toEqual([
    'AGENTS.md',
    'docs/style guide.md',
    'web/CLAUDE.md',
    '.claude/agents/any.md',
  ]);
});

test('dead paths, missing scripts, bad imports and size are found, and the verb exits 1 having changed nothing', () => {
  const repo = makeRepo({ ...PROJECT, 'legacy/run.sh': '', 'setup.cfg': '' }).commit({
    'legacy/run.sh': null,
    'setup.cfg': null,
    'CLAUDE.md': [
      'Money is in `src/money.ts`.',
      'Never edit `legacy/` or `setup.cfg`.',
      'Read [`docs/api.md`](docs/api.md).',
      'Run `npm run biuld`, then `make deploy`.',
      '```sh\nCI=1 pnpm test:e2e\n```',
      '@docs/a.md and @docs/none.md.',
    ].join('\n'),
    'docs/a.md': '@../CLAUDE.md\n@package.json',
    'web/AGENTS.md': 'A rule.\n'.repeat(201),
    '.claude/commands/ship.md': 'Run `legacy/run.sh` and `npm run ship`.',
  });
  rmdirSync(join(repo.dir, 'legacy'));
  repo.write({ 'CLAUDE.local.md': 'See `docs/mine.md`.' });
  symlinkSync('gone.md', join(repo.dir, 'src/CLAUDE.md'));
  expect(found(repo).sort()).toEqual([
    '.claude/commands/ship.md:1 path',
    '.claude/commands/ship.md:1 script?',
    'CLAUDE.local.md:1 path',
    'CLAUDE.md:1 path',
    'CLAUDE.md:2 path',
    'CLAUDE.md:2 path',
    'CLAUDE.md:3 path',
    'CLAUDE.md:4 script',
    'CLAUDE.md:4 script',
    'CLAUDE.md:6 script',
    'CLAUDE.md:8 import',
    'docs/a.md:1 import',
    'docs/a.md:2 import',
    'src/CLAUDE.md:1 unreadable',
    'web/AGENTS.md:1 size?',
  ]);
  const status = repo.git('status', '--porcelain');
  const { code, stdout } = muster(repo.dir, ['audit', '--no-agents']);
  expect(code).toBe(1);
  for (const hint of ['13 broken, 2 warnings', 'src/lib/money.ts', '"build"', '@../package.json', 'Report: '])
    expect(stdout).toContain(hint);
  expect(repo.git('status', '--porcelain')).toBe(status);
});

test('a Makefile that includes what cannot be seen may have any target', () => {
  const repo = makeRepo({ Makefile: 'include $(SDK)/rules\n', 'CLAUDE.md': 'Run `make flash`.' });
  expect(found(repo)).toEqual([]);
});

test("the auditor's quotes are anchored, an invented one goes back, and a failed auditor is no clean audit", () => {
  const repo = makeRepo({ 'CLAUDE.md': '# Rules\n\nAlways test with Jest.\n', 'package.json': '{\n"test": "vitest"}' });
  const finding = { kind: 'contradiction', path: 'CLAUDE.md', line: 1, why: 'No Jest.', fix: 'Say Vitest.' };
  const against = { path: 'package.json', line: 1, quote: '"test": "vitest"' };
  const { step, jobs } = driveRun(repo, 'audit', ({ turn }) => ({
    examined: ['CLAUDE.md'],
    findings: [{ ...finding, against, quote: turn ? 'Always test with Jest.' : 'Prefer Mocha everywhere.' }],
  }));
  expect(jobs[1].heard).toContain('findings[0].quote');
  expect(step).toMatchObject({
    ok: true,
    summary: expect.stringContaining('CLAUDE.md:3 warning (contradiction, against package.json:2)'),
  });
  expect(readFileSync(step.report, 'utf8')).toContain('package.json:2');

  expect(driveRun(repo, 'audit', () => 'No report.').step.ok).toBe(false);
  expect(driveRun(repo, 'audit', () => ({ examined: [], findings: [] })).step.ok).toBe(false);
  expect(startRun(makeRepo(), 'audit')).toMatchObject({ run: null, ok: true });
});
