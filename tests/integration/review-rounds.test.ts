import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { decide } from '../../src/findings/decide.ts';
import { driveRun, startRun, withEngine } from '../support/drive.ts';
import { makeRepo } from '../support/repo.ts';
import { findingsIn } from '../support/script.ts';
import { INJECTION, ORDERS, SKIPPED_ITEM, shop } from '../support/shop.ts';

const QUICK = 'review --quick --team quality';
const FULL = `${QUICK} --full`;
const review = (repo, findings = [], command = QUICK, fixed = []) =>
  driveRun(repo, command, ({ text }) => ({
    findings,
    prior: findingsIn(text).map((id) => ({ id, status: fixed.includes(id) ? 'fixed' : 'open' })),
  }));
const dismiss = (repo, id) =>
  withEngine(repo, ({ store }) => decide(store, [id], { status: 'dismissed', reason: 'Meant so.', by: 'test' }));
const stored = (repo) => withEngine(repo, ({ store }) => store.findings.onBranch(repo.git('branch', '--show-current')));
const standings = ({ result }) => Object.fromEntries(result.findings.map(({ id, standing }) => [id, standing]));
const edit = (repo, path, from, to) => repo.commit({ [path]: repo.read(path).replace(from, to) });
function onMain(repo, work) {
  repo.git('checkout', '-q', 'main');
  work();
  repo.git('checkout', '-q', '-');
}
const changedLines = ({ jobs }) =>
  [...jobs[0].text.matchAll(/^ *\d* ?([+-]) +(step\d.*)$/gm)].map(([, mark, text]) => mark + text);

const STEPS = Array.from({ length: 40 }, (_, at) => `step${at + 1}();\n`).join('');
const steps = () => edit(makeRepo({ 'a.js': STEPS }).branch('work'), 'a.js', 'step20()', 'step20(mine)');
const at = (line, quote, more = {}) => ({
  path: 'a.js',
  line,
  quote,
  severity: 'medium',
  confidence: 90,
  title: `Wrong argument in ${quote}`,
  why: 'The callee takes nothing.',
  fix: 'Drop it.',
  ...more,
});

it('holds ids, loses nothing and repeats nothing over five rounds', () => {
  const header = Array.from(
    { length: 8 },
    (_, index) => `export const rate${index} = ${index}; // ${'Per cent. '.repeat(6)}\n`,
  ).join('');
  const repo = makeRepo({ 'src/orders.js': `${header}\n// End.\n` }).branch('work');
  const log = 'console.log(user.email);';
  repo.commit({ 'src/orders.js': `${header}\n${ORDERS}${log}\n// End.\n` });
  const logged = {
    ...INJECTION,
    line: 21,
    quote: log,
    severity: 'medium',
    title: 'An address is logged',
    why: 'Each start writes an email address to the log.',
  };
  const moved = (finding, more = {}) => ({ ...finding, path: 'src/shop.js', ...more });
  const [bad, good] = [/`SELECT.*`/.exec(ORDERS)[0], "'SELECT * FROM orders WHERE id = ?', [id]"];

  const first = review(repo, [INJECTION, SKIPPED_ITEM, logged]);
  expect(standings(first)).toEqual({ f1: 'new', f2: 'new', f3: 'new' });

  edit(repo, 'src/orders.js', bad, good);
  const afterFix = review(repo, [], QUICK, ['f1']);
  expect(standings(afterFix)).toEqual({ f1: 'fixed', f2: 'still-open', f3: 'still-open' });
  expect(afterFix.result.verdict).toBe('CHANGES_REQUESTED');

  repo.git('mv', 'src/orders.js', 'src/shop.js');
  edit(repo, 'src/shop.js', 'export function total', '// Sums\n// a basket.\nexport function total');
  const reworded = moved(SKIPPED_ITEM, { title: 'Off by one', why: 'The first element is never added to the sum.' });
  const afterRename = review(repo, [reworded]);
  expect(standings(afterRename)).toEqual({ f2: 'still-open', f3: 'still-open' });
  expect(afterRename.result.files).toMatchObject([{ path: 'src/shop.js', added: 2, removed: 0 }]);

  dismiss(repo, 'f3');
  onMain(repo, () => edit(repo, 'src/orders.js', 'export const rate0', '// Rates.\nexport const rate0'));
  repo.git('rebase', '-q', 'main');
  const again = moved(logged, { title: 'Noisy output', why: 'Customer contact data ends up on stdout.' });
  const afterRebase = review(repo, [moved(SKIPPED_ITEM), again]);
  expect(standings(afterRebase)).toEqual({ f2: 'still-open' });

  onMain(repo, () => edit(repo.write({ 'src/theirs.js': 'theirs();\n' }), 'src/orders.js', 'rate1 = 1', 'rate1 = 9'));
  repo.git('merge', '-q', '--no-edit', 'main');
  repo.commit({
    'src/shop.js': `${repo.read('src/shop.js').replace(good, bad).replace('i = 1', 'i = 0')}eval(input);\n`,
  });
  const evaluated = moved(INJECTION, { line: 26, quote: 'eval(input);', title: 'Input is run', why: 'Any code runs.' });
  const last = review(repo, [moved(INJECTION), evaluated, again], QUICK, ['f2']);
  expect(last.result.files).toMatchObject([{ path: 'src/shop.js', added: 3, removed: 2 }]);
  expect(standings(last)).toEqual({ f1: 'returned', f2: 'fixed', f4: 'new' });
  expect(last.result.round).toBe(5);
  expect(stored(repo).map(({ id, status, path, line }) => `${id} ${status} ${path}:${line}`)).toEqual([
    'f1 open src/shop.js:14',
    'f2 fixed src/shop.js:21',
    'f3 dismissed src/shop.js:24',
    'f4 open src/shop.js:26',
  ]);
  const summary = ({ step }) => readFileSync(step.report, 'utf8');
  expect(summary(last)).toMatch(
    /New\W[^\n]*\n*[^\n]*f4[\s\S]*Returned\W[^\n]*\n*[^\n]*f1[\s\S]*Fixed\W[^\n]*\n*[^\n]*f2/,
  );
  expect(summary(afterFix)).toMatch(/Still open\W[^\n]*\n*[^\n]*f2/);
});

describe('ids', () => {
  it.each([
    ['an amend', (repo) => repo.git('commit', '-q', '--amend', '-am', 'Again')],
    [
      'a squash, once git has collected the old commits',
      (repo) => {
        repo.commit().git('reset', '-q', '--soft', 'main');
        repo.commit({}, 'Squashed').git('reflog', 'expire', '--expire=now', '--all');
        repo.git('gc', '-q', '--prune=now');
      },
    ],
    ['a new name for the branch', (repo) => repo.commit().git('branch', '-m', 'other')],
  ])('hold through %s', (_, rewrite) => {
    const repo = shop();
    review(repo, [INJECTION, SKIPPED_ITEM]);
    rewrite(repo.write({ 'src/orders.js': `${'// More.\n'.repeat(30)}${ORDERS}` }));
    expect(standings(review(repo, [INJECTION]))).toEqual({ f1: 'still-open', f2: 'still-open' });
    expect(stored(repo).map(({ line }) => line)).toEqual([34, 39]);
  });

  it('do not pass to a branch that was only started from another', () => {
    const repo = shop();
    review(repo, [INJECTION]);
    expect(standings(review(repo.branch('other'), [INJECTION]))).toEqual({ f2: 'new' });
  });

  it('do not follow the same line into a file that the base brought', () => {
    const repo = shop();
    review(repo, [SKIPPED_ITEM]);
    onMain(repo, () =>
      repo.commit({ 'src/theirs.js': `${SKIPPED_ITEM.quote} sum += items[i].price * items[i].count;\n` }),
    );
    repo.git('merge', '-q', '--no-edit', 'main');
    edit(repo, 'src/orders.js', 'i = 1', 'i = 0');
    expect(review(repo, [], QUICK, ['f1']).result.findings).toMatchObject([{ path: 'src/orders.js', status: 'fixed' }]);
  });
});

describe('merging the base', () => {
  const merge = (repo, from, to) => {
    onMain(repo, () => edit(repo, 'a.js', from, to));
    repo.git('merge', '-q', '--no-edit', 'main');
  };

  it('brings nothing to review in a file that both sides changed, in that round or in later ones', () => {
    const repo = steps();
    review(repo);
    merge(repo, 'step2()', 'step2(theirs)');
    expect(startRun(repo, QUICK).step).toBe('done');
    expect(changedLines(review(edit(repo, 'a.js', 'step30()', 'step30(mine)')))).toEqual([
      '-step30();',
      '+step30(mine);',
    ]);
    expect(startRun(repo, QUICK).step).toBe('done');
    merge(repo, 'step10()', 'step10(theirs)');
    repo.git('gc', '-q', '--prune=now');
    expect(changedLines(review(edit(repo, 'a.js', 'step35()', 'step35(mine)')))).toEqual([
      '-step35();',
      '+step35(mine);',
    ]);
  });

  it.each(['step20(both)', 'step20(mine)'])('leaves a conflict that was resolved as %s to review', (resolved) => {
    const repo = steps();
    review(repo);
    const theirs = STEPS.replace('step2()', 'step2(theirs)');
    expect(() => merge(repo, STEPS, theirs.replace('step20()', 'step20(theirs)'))).toThrow();
    const shown = changedLines(review(repo.commit({ 'a.js': theirs.replace('step20()', resolved) })));
    expect(shown).toContain('-step20(theirs);');
    expect(shown.join()).not.toContain('step2(');
    expect(startRun(repo, QUICK).step).toBe('done');
  });

  it('hides no edit that was made in the merge commit', () => {
    const repo = steps();
    review(repo);
    onMain(repo, () => edit(repo, 'a.js', 'step2()', 'step2(theirs)'));
    repo.git('merge', '-q', '--no-commit', 'main');
    expect(changedLines(review(edit(repo, 'a.js', 'step2(theirs)', 'step2(sly)')))).toEqual([
      '-step2(theirs);',
      '+step2(sly);',
    ]);
  });
});

describe('a later round', () => {
  const old = (more = {}) => at(20, 'step20(mine);', more);
  const cause = { path: 'a.js', line: 30, quote: 'step30(mine);' };

  it.each([
    ['a medium finding on reviewed code', old(), QUICK, 'suggestion'],
    ['the same with --full', old(), FULL, 'suggestion'],
    ['a high one', old({ severity: 'high' }), QUICK, 'blocking'],
    ['one that a new line causes', old({ cause }), QUICK, 'blocking'],
    ['one on a new line', at(30, 'step30(mine);'), FULL, 'blocking'],
    ['one on a line just deleted', at(30, 'step30();', { side: 'old' }), QUICK, 'blocking'],
    ['one on code that the branch never touched', at(5, 'step5();'), QUICK, 'pre-existing'],
  ])('classes %s', (_, finding, command, expected) => {
    const repo = steps();
    review(repo);
    edit(repo, 'a.js', 'step30()', 'step30(mine)');
    expect(review(repo, [finding], command).result.findings).toMatchObject([{ class: expected }]);
    expect(review(repo, [finding], FULL).result.findings).toMatchObject([{ id: 'f1', class: expected }]);
  });

  it('does not lower what the first round reported, or what no round covered', () => {
    const repo = steps().commit({ 'b.js': 'other(mine);\n' });
    const near = at(21, 'step21();');
    review(repo, [near], `${QUICK} a.js`);
    const { findings } = review(repo, [near, at(1, 'other(mine);', { path: 'b.js' })], FULL).result;
    expect(findings.map((finding) => finding.class)).toEqual(['blocking', 'should-fix']);
  });

  it('shows only the rename of a reviewed file that git cannot pair with its base', () => {
    const repo = steps().commit({ 'a.js': STEPS.replaceAll('()', '(mine)') });
    review(repo);
    repo.git('mv', 'a.js', 'b.js');
    expect(review(repo.commit(), [old({ path: 'b.js' })]).result).toMatchObject({
      files: [{ status: 'deleted' }, { path: 'b.js', status: 'renamed', added: 0 }],
      findings: [{ class: 'suggestion' }],
    });
    expect(startRun(repo, QUICK).step).toBe('done');
  });

  it('converges after a rename and a rebase too', () => {
    const repo = steps();
    review(repo);
    repo.git('mv', 'a.js', 'b.js');
    onMain(repo.commit(), () => edit(repo, 'a.js', 'step2()', 'step2(theirs)'));
    repo.git('rebase', '-q', 'main');
    expect(review(repo, [old({ path: 'b.js' })]).result.findings).toMatchObject([{ class: 'suggestion' }]);
  });
});

describe('a dismissed finding', () => {
  const dismissed = (finding = SKIPPED_ITEM) => {
    const repo = shop();
    review(repo, [finding]);
    dismiss(repo, 'f1');
    return repo;
  };
  const otherWords = { ...SKIPPED_ITEM, title: 'Customers are undercharged', why: 'Their bill is too low.' };

  it('is named to reviewers, and dropped however many reword it', () => {
    const { jobs, result } = review(dismissed(), [SKIPPED_ITEM, otherWords], FULL);
    expect(jobs[0].text).toMatch(/skips the first item.*Meant so/);
    expect(result).toMatchObject({ verdict: 'APPROVED', findings: [] });
  });

  it.each([
    ['of another kind', { title: 'Null dereference', why: 'A deleted product is undefined here.' }],
    ['that is graver', { ...otherWords, severity: 'critical' }],
  ])('does not hide a defect %s on its line', (_, words) => {
    expect(standings(review(dismissed(), [{ ...SKIPPED_ITEM, ...words }], FULL))).toEqual({ f2: 'new' });
  });

  it('returns once its code has changed, and can be dismissed again', () => {
    const repo = edit(dismissed(), 'src/orders.js', 'i = 1', 'i = 2');
    const changed = { ...SKIPPED_ITEM, quote: 'for (let i = 2;' };
    const second = review(repo, [changed]);
    expect(second.jobs[0].text).not.toContain('Meant so');
    expect(standings(second)).toEqual({ f1: 'returned' });
    dismiss(repo, 'f1');
    expect(standings(review(repo, [changed], FULL))).toEqual({});
  });

  it('stays dismissed when its code was edited before the dismissal', () => {
    const repo = shop();
    review(repo, [SKIPPED_ITEM]);
    review(edit(repo, 'src/orders.js', 'i = 1', 'i = 2'));
    dismiss(repo, 'f1');
    expect(standings(review(repo, [{ ...SKIPPED_ITEM, quote: 'for (let i = 2;' }], FULL))).toEqual({});
  });

  it('stays dismissed when its code moves to another file', () => {
    const [head, total] = ORDERS.split(/(?=export function total)/);
    const repo = dismissed().commit({ 'src/orders.js': head, 'src/total.js': total });
    expect(standings(review(repo, [{ ...SKIPPED_ITEM, path: 'src/total.js', line: 3 }]))).toEqual({});
  });
});
