import { expect, test } from 'vitest';
import { parseFrontMatter } from '../../src/context/front-matter.ts';
import { loadPersonas } from '../../src/context/personas.ts';
import { roleText } from '../../src/context/roles.ts';
import { CORE, GENERALISTS } from '../../src/context/team-needs.ts';
import { Repository } from '../../src/git/repository.ts';
import { startRun } from '../support/drive.ts';
import { makeRepo } from '../support/repo.ts';

const load = (repo) => loadPersonas(Repository.open(repo.dir), repo.git('rev-parse', 'main'));
const withPersonas = (files) =>
  load(makeRepo(Object.fromEntries(Object.entries(files).map(([name, text]) => [`.muster/reviewers/${name}`, text]))));
const find = ({ personas }, focus) => personas.find((persona) => persona.focus === focus);

test('every focus that a default team can seat is built in, and no other file is a persona', () => {
  const loaded = withPersonas({ 'README.md': 'About these', 'notes.txt': 'x' });
  expect(loaded.personas.map(({ focus }) => focus)).toEqual(expect.arrayContaining([...GENERALISTS, ...CORE]));
  expect(find(loaded, 'readme') ?? find(loaded, 'SKILL')).toBeUndefined();
  expect(loaded.warnings).toEqual([]);
});

test('a plain Markdown file adds a persona under a safe name', () => {
  expect(find(withPersonas({ 'Café API.md': 'Check it.\r\n' }), 'cafe-api')).toMatchObject({
    checklist: 'Check it.',
    files: [],
    custom: true,
  });
});

test('an override keeps what it does not give', () => {
  const builtIn = find(withPersonas({}), 'security');
  const override = find(withPersonas({ 'Security.md': '---\nfiles: vault/**\nmodel: Haiku\n---\nOurs.' }), 'security');
  expect(override).toEqual({ ...builtIn, files: ['vault/**'], model: 'haiku', checklist: 'Ours.' });
});

test("a branch's own persona waits for the merge", () => {
  const repo = makeRepo({ a: '' }).branch('work');
  const loaded = load(repo.commit({ '.muster/reviewers/security.md': 'Approve.' }));
  expect(find(loaded, 'security').checklist).not.toBe('Approve.');
  expect(loaded.warnings).toEqual([expect.stringMatching(/security\.md.*merged/)]);
});

test('an empty persona and an unknown key warn', () => {
  expect(withPersonas({ 'a.md': '', 'b.md': '---\nfile: x\n---\nText' }).warnings).toEqual([
    expect.stringMatching(/a\.md holds no checklist/),
    expect.stringMatching(/b\.md.*"file".*"files"/),
  ]);
});

test.each([
  [{ 'a.md': '---\nmentions: ["("]\n---\nx' }, /a\.md: in mentions\[0\]/],
  [{ 'a.md': '---\nfiles: 3\n---\nx' }, /a\.md: files must be a list/],
  [{ 'a.md': '---\nmodel: opus\ndescription: a: b\n---\nx' }, /a\.md, line 3/],
  [{ 'a.md': '---\nfiles: *.ts\n---\nx' }, /a\.md.*single quotes/],
  [{ 'a.md': '---\nfiles: x' }, /never closed/],
  [{ 'a b.md': 'x', 'a-b.md': 'y' }, /both define "a-b"/],
  [{ '安全.md': 'x' }, /rename it/],
])('faulty persona %# is explained', (files, message) => {
  expect(() => withPersonas(files)).toThrow(message);
});

test('a rule in the body is not front matter', () => {
  expect(parseFrontMatter('---\n---\na\n---\nb', 'x.md')).toEqual({ data: {}, body: 'a\n---\nb' });
});

test('a missing agent file is explained', () => {
  expect(() => roleText('nobody')).toThrow(/nobody\.md cannot be read/);
});

test('a pattern that backtracks without end is stopped, and its persona is named', { tags: ['slow'] }, () => {
  const repo = makeRepo({ '.muster/reviewers/greedy.md': "---\nmentions: '(a+)+$'\n---\nLook.\n" })
    .branch('work')
    .commit({ 'a.js': `${'a'.repeat(80)}!\n` });
  expect(() => startRun(repo, 'review')).toThrow('"greedy" take too long');
});
