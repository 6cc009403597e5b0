import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { Call } from '../../src/cli/call.ts';
import { debt } from '../../src/cli/verbs/debt.ts';
import { GitHub } from '../../src/github/client.ts';
import { gatherDebt } from '../../src/workflows/debt/gather-debt.ts';
import { postDebt } from '../../src/workflows/debt/post-debt.ts';
import { withEngine } from '../support/drive.ts';
import { startGitHub } from '../support/github.ts';
import { makeRepo } from '../support/repo.ts';
import { finding } from '../support/review-result.ts';

const OLD = finding({ class: 'pre-existing' });
const REWORDED = {
  ...OLD,
  line: 30,
  title: 'The id reaches the SQL query unescaped',
  why: 'This allows SQL injection.',
};
const LATER = finding({
  id: 'f2',
  status: 'deferred',
  severity: 'medium',
  quote: 'cache.set(key, order);',
  title: 'The cache grows without bound, @alice #12',
  why: 'Nothing evicts. `<!-- muster:debt abc -->`\n<!-- muster:debt-index ff -->',
  reason: 'Needs a shared cache.',
});

const clone = () => makeRepo({ 'src/pay.ts': `${OLD.quote}\n${LATER.quote}\n` });
function save(repo, branch, ...findings) {
  withEngine(repo, ({ store }) => {
    for (const each of findings) store.findings.save(branch, each);
  });
}
function verb(repo, flags = {}) {
  const out = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  const call = new Call({ cwd: repo.dir, words: [], paths: [], flags });
  try {
    debt.run(call);
    return out.mock.calls.join('');
  } finally {
    call.close();
    out.mockRestore();
  }
}
const listed = (repo) => JSON.parse(verb(repo, { json: true }));
const post = (repo, warn = () => undefined) =>
  withEngine(repo, ({ store, workspace }) =>
    postDebt(new GitHub(repo.dir, { sleep: () => undefined }), 'acme/shop', gatherDebt(workspace.repo, store), {
      dryRun: false,
      warn,
    }),
  ).writes;
const boxes = ({ body }) => [...body.matchAll(/^- \[(.)\]/gm)].map(([, box]) => box).join('');

it('lists each defect once across branches, until its fix has landed', () => {
  const repo = clone();
  expect([listed(repo), existsSync(join(repo.dir, '.git/muster/state.db'))]).toEqual([[], false]);
  const others = [{ class: 'blocking' }, { status: 'dismissed' }, { confidence: 40 }];
  save(repo, 'a', OLD, LATER, ...others.map((changes, at) => ({ ...OLD, id: `f${at + 7}`, ...changes })));
  const leak = { ...OLD, id: 'f4', severity: 'low', title: 'Connection leak', why: 'Nothing releases the handle.' };
  save(repo, 'b', leak, { ...REWORDED, id: 'f3' });
  expect(listed(repo).map(({ sightings }) => sightings.map(({ id }) => id))).toEqual([['f1', 'f3'], ['f2'], ['f4']]);
  expect(verb(repo)).toMatch(/Found on a, b \(f3\)[\s\S]*Needs a shared cache[\s\S]*1 deferred, 2 pre-existing/);

  save(repo, 'b', { ...REWORDED, id: 'f3', status: 'fixed' });
  expect(listed(repo)).toHaveLength(3);
  repo.commit({ 'src/pay.ts': `${LATER.quote}\n` });
  expect(listed(repo)).toMatchObject([
    { id: 'f2', missingFrom: null },
    { id: 'f4', missingFrom: 'main' },
  ]);
});

it("keeps one issue for two clones, and people's edits in it", () => {
  const [mine, theirs] = [clone(), clone()];
  const github = startGitHub(mine);
  const issue = () => github.state().issues.at(-1);
  const edit = (change) => github.api('PATCH', 'issues/2', { body: change(issue().body) });
  github.api('POST', 'issues', { title: 'Tech Debt Backlog', body: '<!-- muster:debt-index -->' }, 'stranger');
  save(mine, 'a', OLD, LATER);
  expect(verb(mine, { dryRun: true })).toContain('1 issue opened, 2 items added');
  expect(github.writes()).toEqual([]);
  expect(verb(mine, { post: true })).toContain('/issues/2');
  expect(issue()).toMatchObject({ title: 'Tech Debt Backlog', labels: ['tech-debt'] });
  expect(issue().body).not.toMatch(/@alice|#12/);
  expect(post(mine)).toEqual([]);

  // Another clone has other ids and other words for the same defect, and one defect more.
  github.edit((state) => Object.assign(state, { login: 'colleague' }));
  edit((body) =>
    `Ours.\n${body.replace(/(- \[) (\] The cache.*)/, '$1x$2 (Sam)\n  - see the wiki')}`.replaceAll('\n', '\r\n'),
  );
  const edited = issue().body;
  const own = { ...REWORDED, id: 'f5' };
  save(theirs, 'b', own, { ...LATER, id: 'f6' }, { ...OLD, id: 'f7', path: 'src/ship.ts' });
  expect(post(theirs)).toMatchObject([{ number: 2, added: ['f7'], unticked: [] }]);
  expect(issue().body).toContain(edited.slice(0, edited.indexOf('wiki\r\n') + 6));
  expect(boxes(issue())).toBe(' x ');

  save(theirs, 'b', { ...own, status: 'fixed' });
  expect(post(theirs)).toMatchObject([{ ticked: ['f5'] }]);
  expect([post(mine), boxes(issue())]).toEqual([[], 'xx ']);
  save(theirs, 'b', own);
  expect([post(theirs)[0].unticked, boxes(issue())]).toEqual([['f5'], ' x ']);

  // A tick that a person cleared, and an item that they deleted, stay so.
  save(theirs, 'b', { ...own, status: 'fixed' });
  post(theirs);
  edit((body) => body.replace('- [x]', '- [ ]').replace(/^.*ship\.ts.*\n/m, ''));
  expect([post(theirs), boxes(issue())]).toEqual([[], ' x']);

  github.api('PATCH', 'issues/2', { state: 'closed' });
  save(mine, 'a', { ...OLD, id: 'f8', path: 'src/tax.ts' });
  expect(post(mine)).toMatchObject([
    { number: null, added: ['f8'] },
    { number: 2, added: [] },
  ]);
});

it('rolls over with no repeats, though every write loses its answer and no label sticks', () => {
  const repo = clone();
  const github = startGitHub(repo);
  const many = Array.from({ length: 150 }, (_, at) => ({
    ...OLD,
    id: `f${at}`,
    path: `src/${at}.ts`,
    why: 'Slow. '.repeat(60),
  }));
  save(repo, 'a', ...many);
  expect(verb(repo, { dryRun: true })).toContain('2 issues opened, 150 items added');
  github.edit((state) => Object.assign(state, { mayLabel: false }));
  github.fail(/^(POST|PATCH) .*issues/, { drop: true, leave: true, times: 3 });
  for (let tries = 0; tries < 3; tries++) expect(() => post(repo)).toThrow('may or may not');
  expect(post(repo)).toEqual([]);

  const { issues } = github.state();
  expect(issues.map(({ body }) => /Continued \w+ #\d/.exec(body)[0])).toEqual(['Continued in #2', 'Continued from #1']);
  const paths = issues.flatMap(({ body }) => body.match(/src\/\d+\.ts/g));
  expect(paths.sort()).toEqual(many.map(({ path }) => path).sort());
  save(repo, 'a', ...many.map((each) => ({ ...each, status: 'fixed' })));
  post(repo);
  expect(github.state().issues.map(boxes).join('')).toBe('x'.repeat(150));
});
