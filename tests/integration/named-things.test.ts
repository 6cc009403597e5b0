import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { WORKFLOWS } from '../../src/workflows/catalog.ts';
import { ROOT } from '../support/claude.ts';
import { unknownNames } from '../support/markdown-names.ts';
import { repoAt } from '../support/repo.ts';

const project = repoAt(ROOT);
const files = project
  .git('-c', `safe.directory=${ROOT}`, 'ls-files', '-z', '--cached', '--others', '--exclude-standard')
  .split('\0')
  .filter((path) => path && existsSync(join(ROOT, path)));

test('every agent, skill, command, verb, flag and file that Markdown names exists', () => {
  const pages = files.filter((path) => path.endsWith('.md'));
  expect(pages).toContain('README.md');
  const faults = pages.flatMap((path) =>
    unknownNames(path, project.read(path), files).map((name) => `${path}: ${name}`),
  );
  expect(faults).toEqual([]);
});

test.each([
  ['Start muster:reviewr, not muster:reviewer.', 'muster:reviewr'],
  ['Run /muster:reviewer or /muster:review.', '/muster:reviewer'],
  ['Use the `test-last` skill and the `test-first` skill.', 'skill test-last'],
  ['---\nskills:\n  - muster:self-check\n  - tidy\n---', 'skill tidy'],
  ['Run `muster reveiw`.', 'muster reveiw'],
  ['Run `muster task start|finish`.', 'muster task finish'],
  ['Run `muster review main\n--quick --fast --json`.', 'muster review --fast'],
  ['```sh\ngit log --oneline | muster show --deep\n```', 'muster show --deep'],
  ['Run `/muster:audit --no-agent`.', 'muster start audit --no-agent'],
  ['See [this](../README.md#install) and [that](README.md).', 'link README.md'],
])('a wrong name is caught in %j', (text, fault) => {
  expect(unknownNames('docs/page.md', text, files)).toEqual([fault]);
});

test('every role in the source has its agent, and every workflow its command', () => {
  // A page's elements have roles too, and so do a map's files, whose role follows their path.
  const sources = files.filter((path) => /^src\/(?!dashboard\/page\/).*\.ts$/.test(path)).map(project.read);
  const roles = sources.flatMap((text) =>
    [...text.matchAll(/(?<!\bpath: .*)\brole: '([\w-]+)'[, ]/g)].map(([, role]) => role),
  );
  expect(roles).toContain('reviewer');
  const needed = [...roles.map((role) => `agents/${role}.md`), ...WORKFLOWS.map(({ name }) => `commands/${name}.md`)];
  expect(needed.filter((path) => !files.includes(path))).toEqual([]);
});
