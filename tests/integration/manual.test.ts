import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { VERBS } from '../../src/cli/verbs.ts';
import { shapeOf } from '../../src/config/check-settings.ts';
import { loadConfig } from '../../src/config/load.ts';
import { configSchema } from '../../src/config/schema.ts';
import { readCase } from '../../src/eval/case-file.ts';
import { ACTION } from '../support/action.ts';
import { ROOT } from '../support/claude.ts';
import { repoAt, tempDir } from '../support/repo.ts';

const { read } = repoAt(ROOT);
const PAGES = readdirSync(join(ROOT, 'docs')).filter((name) => name.endsWith('.md'));
const examples = (page, language) =>
  [...read(`docs/${page}`).matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map(([, text]) => text);
const firstCells = (page, heading) =>
  read(`docs/${page}`)
    .split(heading)[1]
    .split('\n\n')[0]
    .match(/^\|[^|]+/gm)
    .flatMap((cell) => [...cell.matchAll(/`(.+?)`/g)].map(([, code]) => code));

test('the README links every page, and the manual names every verb', () => {
  expect(PAGES.filter((page) => !read('README.md').includes(`(docs/${page})`))).toEqual([]);
  const manual = PAGES.map((page) => read(`docs/${page}`)).join();
  const names = VERBS.map(({ name }) => name).filter((name) => !name.startsWith('start '));
  expect(names.filter((name) => !new RegExp(`(muster |\`)${name}\\b`).test(manual))).toEqual([]);
});

test('every key that the config page lists is in the schema', () => {
  const exists = (key) => key.split('.').reduce((schema, name) => shapeOf(schema)?.[name], configSchema);
  const keys = firstCells('config.md', '| Key | Default | Meaning |');
  expect(keys).toContain('runner.commands');
  expect(keys.filter((key) => !exists(key))).toEqual([]);
});

test('every TOML example is a config with no warning, or a case', () => {
  const folderWith = (text) => repoAt(tempDir()).write({ '.muster/config.toml': text }).dir;
  for (const page of PAGES.filter((each) => each !== 'eval.md')) {
    for (const text of examples(page, 'toml')) expect(loadConfig(folderWith(text)).warnings, page).toEqual([]);
  }
  const [text] = examples('eval.md', 'toml');
  expect(readCase(join(folderWith(text), '.muster/config.toml')).defects).toHaveLength(1);
});

test("the CI page lists the Action's inputs, and its workflows give no others", () => {
  const inputs = Object.keys(ACTION.inputs);
  expect(firstCells('ci.md', '| Input | Default | Meaning |').sort()).toEqual(inputs.sort());
  const steps = examples('ci.md', 'yaml').flatMap((text) =>
    Object.values(parse(text).jobs).flatMap((job) => job.steps),
  );
  expect(steps.length).toBeGreaterThan(0);
  expect(inputs).toEqual(expect.arrayContaining(steps.flatMap((step) => Object.keys(step.with))));
});
