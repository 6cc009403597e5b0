import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { readJsonLines } from '../../src/cli/json-lines.ts';
import { DEFAULT_HOOK_SETTINGS } from '../../src/config/hook-settings.ts';
import { loadConfig, loadTrustedConfig } from '../../src/config/load.ts';
import { parseFrontMatter } from '../../src/context/front-matter.ts';
import { loadPersonas } from '../../src/context/personas.ts';
import { referencedFiles } from '../../src/context/standards-files.ts';
import { StandardsReader } from '../../src/context/standards-reader.ts';
import { extractReport } from '../../src/engine/extract-report.ts';
import { parseSarif } from '../../src/findings/sarif/parse-sarif.ts';
import { Repository } from '../../src/git/repository.ts';
import { judgeCommand } from '../../src/guard/judge.ts';
import { placeAt } from '../../src/guard/paths.ts';
import { entriesAt, entriesIn, entriesInWorktree, readableEntriesAt } from '../../src/memory/read-entries.ts';
import { addEntry } from '../../src/memory/write-entries.ts';
import { Store } from '../../src/store/store.ts';
import { globFault } from '../../src/text/glob-fault.ts';
import { jsonExcess } from '../../src/text/json-excess.ts';
import { readUserFile } from '../../src/text/read-user-file.ts';
import { checkFiles } from '../../src/workflows/audit/check-files.ts';
import { parsePlan } from '../../src/workflows/plan/parse-plan.ts';
import { fileFeedback } from '../../src/workflows/resolve/feedback-file.ts';
import { makeRepo, repoAt, tempDir } from '../support/repo.ts';
import { sarifLog } from '../support/sarif.ts';

const CONFIG = '.muster/config.toml';
const PITFALLS = '.muster/knowledge/pitfalls.md';
const STARRY = '*a'.repeat(7);
const OVER_4_MB = 'x'.repeat(4 * 2 ** 20 + 1);

const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
const times = (length, make) => Array.from({ length }, (_, at) => make(at));
const folderWith = (files) => repoAt(tempDir()).write(files).dir;
const opened = (files) => Repository.open(makeRepo(files).dir);

test.each([
  ['a pipe', (file) => execFileSync('mkfifo', [file]), /is not a file/],
  ['a device', (file) => symlinkSync('/dev/zero', file), /is not a file/],
  ['a folder', (file) => mkdirSync(file), /is not a file/],
  ['a loop of links', (file) => symlinkSync(file, file), /links go in a circle/],
])('%s in place of a file is refused', (_, make, fault) => {
  const dir = folderWith({ '.muster/other': '' });
  make(join(dir, CONFIG));
  expect(() => loadConfig(dir)).toThrow(fault);
  expect(() => readUserFile(join(dir, CONFIG), '--spec')).toThrow(fault);
});

test('a file too large to read is refused by its size', () => {
  const file = join(folderWith({ big: '' }), 'big');
  truncateSync(file, 8 * 2 ** 30);
  expect(() => readUserFile(file, '--spec')).toThrow(/--spec: .*big is over 1 MB/);
  expect(() => fileFeedback(file)).toThrow(/is over 64 MB/);
});

describe('the config', () => {
  test.each([
    [`a = ${nested(100_000)}`, /line 1: this is nested more than 20 levels/],
    [`a = ${'{a='.repeat(50_000)}`, /nested more than 20 levels/],
    [`rules.low = [${'"a",'.repeat(1001)}]`, /rules\.low, the list has more than 1,000 items/],
    [`guard.exceptions = ['${'a'.repeat(5001)}']`, /exceptions\[0\], the pattern is over 5,000 characters/],
    [`review.exclude = ['${STARRY}']`, /review\.exclude, the glob .* more than 6/],
    [`protected_branches = ['${STARRY}']`, /protected_branches, the glob/],
    [`review.references = ['${'{'.repeat(1001)}']`, /references, the glob .* over 1,000 characters/],
  ])('is refused past limit %#', (text, fault) => {
    expect(() => loadConfig(folderWith({ [CONFIG]: text }))).toThrow(fault);
  });

  test('is held to its size in a commit too', () => {
    const repo = opened({ [CONFIG]: '#'.repeat(256 * 1024 + 1) });
    expect(() => loadTrustedConfig(repo, 'HEAD')).toThrow(/config\.toml is larger than 256 KB/);
  });

  test('names only the first of many unknown keys', () => {
    const { warnings } = loadConfig(folderWith({ [CONFIG]: times(500, (at) => `k${at} = 1`).join('\n') }));
    expect(warnings.slice(20)).toEqual([expect.stringContaining('480 more unknown keys')]);
  });
});

test('a glob is judged by the stars that one match must try', () => {
  const choices = `**/{${times(12, (at) => `*.e${at}`)}}`;
  expect([choices, '*a'.repeat(6), 'a/*/'.repeat(9)].map(globFault)).toEqual([undefined, undefined, undefined]);
  for (const glob of ['{*a,b}'.repeat(7), '**/a/'.repeat(7)]) expect(globFault(glob)).toMatch(/more than 6/);
  expect(globFault('{a,a}'.repeat(11))).toMatch(/more than 10 pairs/);
});

describe('personas', () => {
  const bomb = times(9, (at) => `k${at + 1}: &k${at + 1} [${times(9, () => `*k${at}`)}]`).join('\n');

  test.each([
    [`a: ${nested(10_000)}`, /nested more than 20 levels/],
    [`a:\n${'- '.repeat(10_000)}x`, /nested more than 20 levels/],
    [`k0: &k0 x\n${bomb}`, /more than 100 aliases/],
    [`a: ${'x'.repeat(32_000)}`, /over 32,000 characters/],
  ])('front matter is refused past limit %#', (yaml, fault) => {
    expect(() => parseFrontMatter(`---\n${yaml}\n---\n`, 'a.md')).toThrow(fault);
  });

  test('front matter at the limit of depth is read', () => {
    expect(parseFrontMatter(`---\na: ${nested(19)}\n---\n`, 'a.md').data).toEqual({ a: JSON.parse(nested(19)) });
  });

  test('are limited in number, and deleting one is enough', () => {
    const made = makeRepo(Object.fromEntries(times(201, (at) => [`.muster/reviewers/p${at}.md`, 'Look.'])));
    const load = () => loadPersonas(Repository.open(made.dir), 'HEAD');
    expect(load).toThrow(/more than 200 personas/);
    made.write({ '.muster/reviewers/p0.md': null });
    expect(load().personas.filter(({ custom }) => custom)).toHaveLength(200);
    made.write({ '.muster/reviewers/p1.md': `---\nfiles: '${STARRY}'\n---\nLook.` });
    expect(load).toThrow(/p1\.md: in files\[0\], the glob/);
  });
});

test('standards that cannot be read are named, and pictures are not', () => {
  const binary = Buffer.from([0, 1, 2, 3]);
  const reader = new StandardsReader(
    opened({ 'big.md': OVER_4_MB, 'docs/a.md': 'A', 'docs/b.md': binary, 'docs/c.png': binary }),
  );
  expect(referencedFiles(reader, 'HEAD', ['big.md', 'docs'])).toMatchObject({ sources: [{ text: 'A' }], warnings: [] });
  expect(reader.read('HEAD', [...times(4996, () => 'none'), 'docs/a.md'])).toEqual([]);
  expect(reader.warnings()).toEqual([
    expect.stringMatching(/: big\.md, as over 4 MB/),
    expect.stringMatching(/: docs\/b\.md, as not text/),
    expect.stringMatching(/: docs\/a\.md, as past 5,000 files/),
  ]);
});

describe('knowledge', () => {
  test('is held to its size on disk and in a commit', () => {
    const repo = opened({ [PITFALLS]: OVER_4_MB });
    expect(() => entriesInWorktree(repo)).toThrow(/pitfalls\.md is over 4 MB/);
    expect(() => entriesAt(repo, 'HEAD')).toThrow(/pitfalls\.md in commit HEAD is over 4 MB/);
    expect(readableEntriesAt(repo, 'HEAD')).toEqual([]);
  });

  test.each([
    ['- PF-1 x\n'.repeat(10_001), /more than 10,000 entries/],
    [`- PF-3 x Paths: \`${STARRY}\``, /in PF-003, the glob/],
  ])('is refused past limit %#', (text, fault) => {
    expect(() => entriesIn('pitfall', Buffer.from(text), PITFALLS)).toThrow(fault);
  });

  test('gets no entry that would make it unreadable', () => {
    const repo = opened({ [PITFALLS]: '- PF-1 x\n' });
    const store = Store.open(repo.commonDir);
    const lesson = { kind: 'pitfall', title: 'Stars', text: '', paths: [STARRY], source: 's' };
    expect(() => addEntry({ repo, store }, lesson, true)).toThrow(/^With the new entry, .* the glob/);
    store.close();
    expect(readFileSync(join(repo.root, PITFALLS), 'utf8')).toBe('- PF-1 x\n');
  });
});

test.each([
  ['### A\nFiles: a\n'.repeat(101), /line 204: the plan has more than 100 steps/],
  [`### A\nFiles: ${'a/'.repeat(600)}`, /line 5: a path is over 1,000 characters/],
  ['```a\n'.repeat(10_000), /line 4: this code block is never closed/],
])('a plan is refused past limit %#', (steps, fault) => {
  const text = `# T\n<!-- muster:plan -->\n## Steps\n${steps}`;
  expect(() => parsePlan(text, { name: 'p.md', pathFault: () => undefined })).toThrow(fault);
});

describe('JSON', () => {
  const deep = `{"job": ${nested(100_000)}}`;
  const lines = (text) => readJsonLines({ input: async () => text }, z.unknown(), 'JSON');

  test('is measured outside its strings', () => {
    expect([nested(100), JSON.stringify(`"${'['.repeat(200)}`)].map(jsonExcess)).toEqual([undefined, undefined]);
    expect(jsonExcess(nested(101))).toMatch(/100 levels/);
    expect(jsonExcess(`[${'0,'.repeat(5_000_000)}0]`)).toMatch(/5,000,000 values/);
  });

  test('is refused past its depth wherever it comes in', async () => {
    const fault = /nested more than 100 levels deep/;
    expect(() => parseSarif(deep, 'f')).toThrow(fault);
    expect(() => fileFeedback(join(folderWith({ f: deep }), 'f'))).toThrow(fault);
    expect(extractReport(`{"job": "draft"} ${deep}`).fault).toMatch(fault);
    await expect(lines(`1\n${deep}`)).rejects.toThrow(/Line 2: it is nested more than 100/);
  });

  test('is faulted at the right line where lines end in CRLF', async () => {
    await expect(lines('1\r\n2\r\n{')).rejects.toThrow(/^Line 3:/);
  });

  test('is refused past its numbers of items', async () => {
    const many = times(200_001, () => ({}));
    expect(() => parseSarif(JSON.stringify(sarifLog(many)), 'f')).toThrow(/more than 200,000 results/);
    const runs = JSON.stringify({ version: '2.1.0', runs: many.slice(0, 1001) });
    expect(() => parseSarif(runs, 'f')).toThrow(/more than 1,000 runs/);
    expect(() => fileFeedback(join(folderWith({ f: JSON.stringify(many) }), 'f'))).toThrow(/200,000 remarks/);
    await expect(lines('1\n'.repeat(1_000_001))).rejects.toThrow(/over 1,000,000 lines/);
  });

  test('is not seen in a log full of brackets', () => {
    const log = `[warn] ${'\x1b[31m red\n'.repeat(200)}`;
    expect(fileFeedback(join(folderWith({ log }), 'log')).texts).toEqual([{ name: 'log', text: log.trim() }]);
  });

  test('lines may come from joined files with any line ends', async () => {
    expect(await lines('1\r2\n\ufeff3 \n\n')).toEqual([1, 2, 3]);
  });
});

test('the audit says where it stopped', () => {
  const chain = times(30, (at) => [`d${at}.md`, `@d${at + 1}.md`]);
  const repo = opened({
    ...Object.fromEntries(chain),
    'package.json': '{}',
    'CLAUDE.md': `@d0.md\n${'<!-- '.repeat(1100)}`,
    '.claude/agents/a.md': '`npm run x`\n'.repeat(101),
    '.claude/agents/b.md': '`x`\n'.repeat(2001),
  });
  const told = checkFiles(repo).problems.filter(({ kind }) => kind !== 'script');
  expect(told.map(({ path, line, message }) => `${path}:${line} ${message}`)).toEqual([
    expect.stringMatching(/^d19\.md:1 .*more than 20 files deep/),
    expect.stringMatching(/^CLAUDE\.md:2 Only the first 5,000 characters/),
    expect.stringMatching(/a\.md:101 .*after 100 problems/),
    expect.stringMatching(/b\.md:2001 .*after 2,000 paths and commands/),
  ]);
});

test('a very long path is still judged, and a command that cannot be read in time is asked about', {
  tags: ['slow'],
}, () => {
  const dir = tempDir();
  const judge = (command) => judgeCommand(command, placeAt(dir, dir), DEFAULT_HOOK_SETTINGS).ruling;
  expect(judge(`rm -rf /${'a/'.repeat(5000)}${'../'.repeat(5000)}`)).toMatchObject({ decision: 'deny' });
  expect(judge('cd a;'.repeat(39_000))).toMatchObject({ decision: 'ask', rule: 'unreadable' });
});

test('a pattern that backtracks without end makes the guard ask, and lifts none of its rules', () => {
  const dir = tempDir();
  const settings = { ...DEFAULT_HOOK_SETTINGS, guard: { rules: [], exceptions: ['^echo (a+)+$'] } };
  const judge = (command) => judgeCommand(command, placeAt(dir, dir), settings).ruling;
  const slow = `echo ${'a'.repeat(60)}!`;
  expect(judge(slow)).toMatchObject({ decision: 'ask', reason: expect.stringMatching(/\[guard\].*over 1000 ms/) });
  expect(judge(`${slow}; rm -rf /`)).toMatchObject({ decision: 'deny' });
});
