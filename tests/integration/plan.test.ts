import { readFileSync, symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, it } from 'vitest';
import { Repository } from '../../src/git/repository.ts';
import { checkPlan } from '../../src/workflows/plan/check-plan.ts';
import { readRequest } from '../../src/workflows/plan/read-request.ts';
import { driveRun, startRun } from '../support/drive.ts';
import { startGitHub } from '../support/github.ts';
import { planning, planReport } from '../support/planning.ts';
import { makeRepo, tempDir } from '../support/repo.ts';

const shop = () =>
  makeRepo({
    'src/cart.js': '// The cart.\nexport const total = (items) => sum(items);\n',
    'src/view.js': 'show(total(items));\n',
    'AGENTS.md': 'Prices are whole cents.\n',
  });
const read = (repo, ...words) => readRequest(Repository.open(repo.dir), { cwd: repo.dir, words, paths: [], flags: {} });
const TOKEN = `ghp_${'a1B2c3D4e5F6'.repeat(3)}`;

it('explores, plans, revises once, and writes a file that reads back in any encoding', () => {
  const repo = shop();
  const cite = (quote) => ({ answer: 'One sum.', evidence: [{ path: 'src/cart.js', line: 9, quote, shows: 'Here.' }] });
  const { step, jobs } = driveRun(
    repo,
    'plan add discounts',
    planning({
      skimmer: ({ turn }) => ({ summary: 'A shop.', files: turn ? ['src'] : ['src/kart.js'], questions: ['A?', 'B?'] }),
      'explorer-1': ({ turn }) => cite(turn ? 'sum(items)' : 'applyDiscount(items)'),
      'gaps-1': { gaps: ['The view is forgotten.', 'Tax is unclear.'] },
      reviser: planReport([
        { files: ['src/cart.js'], newFiles: ['src/off.js'] },
        { files: ['src/view.js'], after: [1] },
      ]),
      'gaps-2': { gaps: ['Tax is unclear.'] },
    }),
  );
  const last = (name) => jobs.findLast((job) => job.name === name);
  expect([...new Set(jobs.map(({ name }) => name))].join(' ')).toBe(
    'skimmer explorer-1 explorer-2 planner gaps-1 reviser gaps-2',
  );
  expect(last('skimmer')).toMatchObject({ model: 'haiku', heard: expect.stringContaining('mean "src/cart.js"') });
  expect(last('explorer-1').heard).toContain('quote is not in src/cart.js');
  expect(last('planner').text).toContain('src/cart.js:2');
  expect(last('planner').text).toContain('Prices are whole cents.');
  expect(last('reviser').text).toContain('The view is forgotten.');

  const path = relative(repo.dir, step.report);
  const text = repo.read(path);
  expect(path).toMatch(/^docs\/plans\/\d{4}-\d\d-\d\d-add-discounts\.md$/);
  expect(repo.git('status', '--porcelain', '-uall')).toBe(`?? ${path}`);
  expect(step).toMatchObject({ ok: false, summary: expect.stringContaining('Tax is unclear.') });
  expect(text).toContain('## Open gaps\n\n- Tax is unclear.\n\n');
  expect(text).toContain('`src/cart.js`, `src/off.js` (new)');
  const { plan } = read(repo, path);
  expect(plan.files).toEqual(['src/cart.js', 'src/off.js', 'src/view.js']);
  const windows = `\ufeff${text.replaceAll('\n', '\r\n')}`;
  for (const bytes of [windows, Buffer.from(windows, 'utf16le'), Buffer.from(windows, 'utf16le').swap16()]) {
    expect(read(repo.write({ 'my plan.md': bytes }), 'my plan.md').plan).toEqual(plan);
  }
  repo.write({ 'bad.md': text.replace('src/off.js', '.git/hooks/pre-commit') });
  expect(() => read(repo, 'bad.md')).toThrow(/bad\.md, line \d+: ".git\/hooks\/pre-commit" is git's own/);

  const again = driveRun(repo, 'plan add discounts', planning()).step;
  expect(again).toMatchObject({ ok: true, report: step.report.replace('.md', '-2.md') });
  expect(repo.read(path)).toBe(text);
});

it('never takes a failed agent for a sound plan', () => {
  const repo = shop();
  const unplanned = driveRun(repo, 'plan add discounts', planning({ plan: planReport(['.']) })).step;
  expect(unplanned).toMatchObject({ ok: false, report: null });
  expect(repo.git('status', '--porcelain')).toBe('');
  const unchecked = driveRun(repo, 'plan add discounts', planning({ 'gaps-1': {} })).step;
  expect(unchecked.ok).toBe(false);
  expect(readFileSync(unchecked.report, 'utf8')).toContain('Nobody checked the plan');
});

it('sends back a plan whose paths, order or criteria are unsound', () => {
  const repo = shop();
  symlinkSync(tempDir(), join(repo.dir, 'out'));
  symlinkSync('.git', join(repo.dir, 'meta'));
  const faults = (steps, rest) => checkPlan(Repository.open(repo.dir), planReport(steps, rest)).faults.join('\n');
  const paths = {
    '../x.js': 'not inside',
    '/elsewhere/x.js': 'not inside',
    'out/x.js': 'through a link',
    'meta/hooks/x': "git's own",
    'src/../.GIT/config': "git's own",
    '.muster/config.toml': "Muster's own",
    './': 'whole repository',
    '**/*.js': 'a pattern',
    'src/cart.js': 'exists already',
  };
  const refused = faults([{ newFiles: Object.keys(paths) }]).split('\n');
  expect(refused).toEqual(Object.values(paths).map((why) => expect.stringContaining(why)));
  expect(faults(['src/new.js'])).toContain('under newFiles');
  expect(faults([{ files: ['src', 'AGENTS.md', 'out', 'meta'] }])).toContain('hold the whole repository');
  expect(
    faults([
      { files: ['src'], after: [2] },
      { files: ['src'], after: [1] },
    ]),
  ).toMatch(/^steps\[0\].after[^\n]*$/);
  expect(faults([{}], { criteria: [] })).toMatch(/names no files.*\ncriteria/);
  expect(faults([{ newFiles: ['a.js'] }, { files: ['a.js', join(repo.dir, 'src/cart.js')], after: [1] }])).toBe('');
});

it('tells text from files, and refuses what is neither', () => {
  const repo = shop().write({ 'idea.md': '## Goal\nMine.\n', 'empty.md': '\n', 'long.md': 'x '.repeat(40_000) });
  expect(read(repo, 'fix', 'src/gone.js')).toEqual({ text: 'fix src/gone.js' });
  expect(read(repo, 'use', TOKEN).text).not.toContain(TOKEN);
  expect(read(repo, 'idea.md')).toEqual({ text: '## Goal\nMine.', document: true });
  const errors = { '': /Say what/, 12: /'#12'/, 'gone.md': /not exist/, 'empty.md': /empty/, 'long.md': /is over/ };
  for (const [word, error] of Object.entries(errors)) expect(() => read(repo, word)).toThrow(error);
  for (const folder of ['../plans', '.git/plans', 'AGENTS.md/plans']) {
    repo.write({ '.muster/config.toml': `[plan]\nfolder = "${folder}"\n` });
    expect(() => startRun(repo, 'plan add discounts')).toThrow(/plan\.folder/);
  }
});

it('plans from an issue, and the plan remembers which', () => {
  const repo = shop();
  const github = startGitHub(repo);
  const { html_url } = github.api('POST', 'issues', { title: 'Discounts', body: `<!-- unseen -->Use ${TOKEN}` });
  const request = read(repo, html_url, 'keep', 'it', 'small');
  expect(request).toEqual({
    issue: 1,
    text: expect.stringMatching(/^Discounts\n\nUse .*masked.*\n\n.*keep it small$/),
  });
  expect(() => read(repo, '#7')).toThrow('acme/shop has no issue #7');
  expect(read(repo, driveRun(repo, 'plan #1', planning()).step.report).issue).toBe(1);
});
