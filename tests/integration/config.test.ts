import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadConfig, loadTrustedConfig } from '../../src/config/load.ts';
import { modelFor } from '../../src/config/models.ts';
import { configSchema } from '../../src/config/schema.ts';
import { configTemplate } from '../../src/config/template.ts';
import { Repository } from '../../src/git/repository.ts';
import { makeRepo, repoAt, tempDir } from '../support/repo.ts';

const FILE = '.muster/config.toml';
const load = (content) => loadConfig(repoAt(tempDir()).write({ [FILE]: content }).dir);
const trusted = (repo) => loadTrustedConfig(Repository.open(repo.dir), repo.git('rev-parse', 'main'));

describe('reading the config', () => {
  test('the template gives the defaults, with its keys commented or not, nested tables included', () => {
    const opened = configTemplate().replace(/^# (?=\w+ = )/gm, '');
    for (const text of [configTemplate(), opened]) expect(load(text)).toEqual(load(''));
    const { review, delivery } = load(opened.replaceAll('instructions = ""', 'instructions = "x"')).config;
    expect([review.dev, review.goal]).toMatchObject([{ review_instructions: 'x' }, { review_instructions: 'x' }]);
    expect(delivery.goal.on_completion_instructions).toBe('x');
  });

  test.each([
    ['[review.dev]\nmax_round = 2', 'Did you mean "review.dev.max_rounds"?'],
    ['[review.dev]\nhow_to_address_review_feedback = "x"', 'under [review.goal].'],
    ['[review]\nmax_rounds = 2', 'under [review.dev] or [review.goal].'],
    ['[delivery]\non_completion_instructions = "x"', 'under [delivery.goal].'],
  ])('a stray key near a nested table warns: %j', (text, advice) => {
    expect(load(text).warnings).toEqual([expect.stringContaining(advice)]);
  });

  test('no file gives the defaults, which no two loads share', () => {
    loadConfig(tempDir()).config.rules.high.push('leaked');
    expect(loadConfig(tempDir())).toMatchObject({
      config: { rules: { high: [] }, review: { context_budget: 30000 }, runner: { concurrency: 4 } },
      warnings: [],
    });
  });

  test.each(['{ Principal = 2, quality = 1 }', '"principal:2, QUALITY"'])('a team written as %s', (team) => {
    expect(load(`review.team = ${team}`).config.review.team).toEqual({ principal: 2, quality: 1 });
  });

  test.each([
    [
      'runner.concurrency = "four"',
      /config\.toml: runner\.concurrency must be a whole number from 1 to 64, not "four"/,
    ],
    ['runner.timeout_seconds = 0', /timeout_seconds must be a whole number.*not 0/],
    ['rules.high = "one"', /rules\.high must be a list/],
    ['rules.high = ["one", 2]', /rules\.high\[1\] must be text/],
    ['review = 3', /review must be a table/],
    ['review.team = { principal = 11 }', /review\.team\.principal must be a whole number from 1 to 10, not 11/],
    ['review.team = ["principal"]', /review\.team must be a table.*not a list/],
    ['review.team = "principal:0"', /review\.team.*1 to 10/],
    ['review.add = ["security:x"]', /review\.add\[0\].*1 to 10/],
    ['models.judge = "opsu"', /models\.judge.*Did you mean "opus"/],
    ['models.judge = "--help"', /models\.judge.*not a model/],
    ['context = "a"\n\nbase = main', /config\.toml, line 3/],
    [`context = "${'x'.repeat(300_000)}"`, /larger than 256 KB/],
  ])('wrong content %# is explained', (content, message) => {
    expect(() => load(content)).toThrow(message);
  });

  test('a folder in place of the file is explained', () => {
    expect(() => loadConfig(repoAt(tempDir()).write({ [`${FILE}/x`]: '' }).dir)).toThrow(/is not a file/);
  });

  test('misspelt and misplaced keys warn with the fix', () => {
    expect(load('concurrency = 2\n[review]\nexlude = []\ncontext = "x"\n[modles]').warnings).toEqual([
      expect.stringMatching(/"concurrency".*under \[runner\]/),
      expect.stringMatching(/"review\.exlude".*"review\.exclude"/),
      expect.stringMatching(/"review\.context".*top of the file/),
      expect.stringMatching(/"modles".*"models"/),
    ]);
  });

  test.each(['utf8', 'utf16le', 'latin1'])('a file in %s with CRLF', (encoding) => {
    const text = `${encoding === 'latin1' ? '' : '\ufeff'}context = """café\r\nnoir"""\r\n`;
    expect(load(Buffer.from(text, encoding)).config.context).toBe('café\nnoir');
  });

  test('the most specific model wins', () => {
    const { config } = load('[models]\njudge = "Sonnet"\nreviewer = "claude-x-1"\nfocus.Security = "OPUS"');
    expect(modelFor(config, 'lead')).toBe('sonnet');
    expect(modelFor(config, 'summarise')).toBe('haiku');
    expect(modelFor(config, 'reviewer', { focus: 'go' })).toBe('claude-x-1');
    expect(modelFor(config, 'reviewer', { focus: 'go', model: 'haiku' })).toBe('haiku');
    expect(modelFor(config, 'reviewer', { focus: 'security', model: 'haiku' })).toBe('opus');
  });
});

describe('the config that a review trusts', () => {
  const onBranch = () => makeRepo({ [FILE]: 'context = "base"' }).branch('work');

  test("a branch's own change waits for the merge, and an uncommitted one does not", () => {
    const repo = onBranch().commit({ [FILE]: 'context = "branch"' });
    expect(trusted(repo)).toMatchObject({ config: { context: 'base' }, warnings: [expect.stringMatching(/merged/)] });
    repo.write({ [FILE]: 'context = "mine"' });
    expect(trusted(repo)).toMatchObject({ config: { context: 'mine' }, warnings: [] });
    expect(trusted(repo.write({ [FILE]: null })).config.context).toBe('');
  });

  test('a base that moved on is followed without a warning', () => {
    const repo = onBranch().commit({ 'a.ts': '' });
    repo.git('checkout', '-q', 'main');
    repo.commit({ [FILE]: 'context = "newer"' }).git('checkout', '-q', 'work');
    expect(trusted(repo)).toMatchObject({ config: { context: 'newer' }, warnings: [] });
  });

  test('a git-ignored config counts', () => {
    const repo = makeRepo({ '.gitignore': '.muster/\n' }).write({ [FILE]: 'context = "mine"' });
    expect(trusted(repo).config.context).toBe('mine');
  });

  test("a committed symlink is not taken for the user's edit", () => {
    const repo = onBranch().write({ [FILE]: null, 'other.toml': 'context = "branch"' });
    symlinkSync('../other.toml', join(repo.dir, FILE));
    expect(trusted(repo.commit()).config.context).toBe('base');
  });

  test('before the first commit', () => {
    const repo = Repository.open(makeRepo().write({ [FILE]: 'context = "mine"' }).dir);
    expect(loadTrustedConfig(repo, repo.emptyTree()).config.context).toBe('mine');
  });
});

describe('docs/config.md', () => {
  const page = readFileSync(new URL('../../docs/config.md', import.meta.url), 'utf8');
  const keysOf = (schema, prefix = '') =>
    Object.entries(schema.shape).flatMap(([key, field]) =>
      field.unwrap().shape ? keysOf(field.unwrap(), `${prefix}${key}.`) : [[prefix + key, field]],
    );

  test.each(keysOf(configSchema))('%s is described and documented', (key, field) => {
    expect(field.description).toBeTruthy();
    const [, table, name] = /^(\w+\.\w+)\.(\w+)$/.exec(key) ?? [];
    expect(page).toContain(`\`${table ?? key}\``);
    // The keys of the nested tables are shown on the page that it links to.
    if (!table) return;
    const linked = readFileSync(join(import.meta.dirname, '../../docs/goal-review.md'), 'utf8');
    expect(linked.split(`\n[${table}]`)[1].split('\n\n')[0]).toContain(`\n${name} = `);
  });
});
