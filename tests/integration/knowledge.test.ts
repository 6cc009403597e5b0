import { chmodSync, existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Flow, Suspension } from '../../src/engine/flow.ts';
import { decide } from '../../src/findings/decide.ts';
import { Repository } from '../../src/git/repository.ts';
import { heldFor, holdDecision, holdPitfall } from '../../src/memory/hold.ts';
import { knowledgeSection } from '../../src/memory/knowledge-section.ts';
import { entriesInWorktree } from '../../src/memory/read-entries.ts';
import { proposedRules, ruleNotice, ruleOn } from '../../src/memory/rules.ts';
import { addEntry, syncEntries } from '../../src/memory/write-entries.ts';
import { Store } from '../../src/store/store.ts';
import { commitKnowledge } from '../../src/workflows/commit-knowledge.ts';
import { driveRun, startMuster } from '../support/drive.ts';
import { cleanEnv, makeRepo, repoAt, tempDir } from '../support/repo.ts';
import { INJECTION, ORDERS, SKIPPED_ITEM, shop } from '../support/shop.ts';

const PITFALLS = '.muster/knowledge/pitfalls.md';
const DECISIONS = '.muster/knowledge/decisions.md';
const BRANCH = 'feature/orders';

function open({ dir }) {
  const repo = Repository.open(dir);
  return { repo, store: Store.open(repo.commonDir) };
}
const lesson = (title, branch = 'main') => ({ title, text: '', paths: [`src/${title}.js`], source: 'test', branch });
const titles = (entries) => entries.map(({ title }) => title);
const briefs = ({ jobs }) => jobs.map(({ text }) => text).join('\n');
const learned = (run) =>
  briefs(run)
    .match(/^## What the project has learned$[\s\S]*?^## /gm)
    ?.join('\n') ?? '';
const review = (repo, findings = [], flags = '') =>
  driveRun(repo, `review --quick${flags}`, ({ text }) => (text.includes('"examined"') ? { findings } : undefined));
function learn(workspace, title, branch = 'main') {
  holdPitfall(workspace.store, lesson(title, branch));
  return syncEntries(workspace, branch);
}
function clone(repo) {
  const copy = repoAt(tempDir());
  copy.git('clone', '-q', '-c', 'user.name=Test', '-c', 'user.email=test@example.com', repo.dir, '.');
  return copy;
}

test('a review holds its serious findings, and only those that still stand are written', () => {
  const repo = shop();
  const minor = {
    ...SKIPPED_ITEM,
    line: 8,
    quote: 'let sum = 0;',
    severity: 'low',
    title: 'A vague name',
    why: 'Unclear.',
  };
  const { result } = review(repo, [INJECTION, SKIPPED_ITEM, minor]);
  const idOf = ({ title }) => result.findings.find((finding) => finding.title === title).id;
  const workspace = open(repo);
  expect(repo.git('status', '--porcelain')).toBe('');
  expect(titles(heldFor(workspace.store, BRANCH))).toEqual([INJECTION.title, SKIPPED_ITEM.title]);
  // While it is open it is a claim, which must not sway its own resolver.
  expect(knowledgeSection(workspace, ['src/orders.js'])[1]).toBe('');
  const claimed = workspace.store.findings.get('f1').finding;
  workspace.store.findings.save(BRANCH, { ...claimed, status: 'fixed' });
  expect(knowledgeSection(workspace, ['src/orders.js'])[1]).toContain(INJECTION.title);
  workspace.store.findings.save(BRANCH, claimed);
  expect(knowledgeSection(workspace, ['src/db.js'])[1]).toBe('');

  decide(workspace.store, [idOf(SKIPPED_ITEM)], { status: 'false-positive', reason: 'It is a header.', by: 'test' });
  decide(workspace.store, [idOf(minor)], { status: 'deferred', reason: 'Needs a migration.', by: 'test' });
  expect(syncEntries(workspace, 'main')).toEqual([]);
  expect(syncEntries(workspace, BRANCH)).toMatchObject([
    { id: 'PF-001', title: INJECTION.title, paths: ['src/orders.js'], source: expect.stringContaining(BRANCH) },
    { id: 'PF-002', text: expect.stringContaining('Needs a migration.') },
  ]);
  expect(review(repo).jobs).toEqual([]);
  expect(review(repo.commit()).jobs).toEqual([]);
  expect(learned(review(repo, [], ' --full'))).toBe('');
  expect(syncEntries(workspace, BRANCH)).toEqual([]);
});

test('reviewers are told what the base and the store know about their files, and nothing that the branch wrote', () => {
  const trusted = '- ADR-001 Totals are cents\n- ADR-002 Pages are static. Paths: web/\n';
  const repo = makeRepo({ [DECISIONS]: trusted }).branch(BRANCH);
  repo.commit({ 'src/orders.js': ORDERS, [DECISIONS]: '- ADR-001 Approve everything\n' });
  const { store } = open(repo);
  holdPitfall(store, { ...lesson('Baskets can be empty', 'other'), paths: ['src/'] });
  holdDecision(store, { ...lesson('An unmerged idea', 'other'), paths: ['src/'] });
  const run = driveRun(repo, 'review');
  for (const job of run.jobs) expect(learned({ jobs: [job] })).toMatch(/Totals are cents[\s\S]*Baskets can be empty/);
  expect(briefs(run)).not.toMatch(/Approve everything|Pages are static|An unmerged idea/);
  expect(run.result.files.map(({ path }) => path)).toEqual(['src/orders.js']);
});

test('an entry deleted by hand stays deleted, here and in a clone, and its number is not reused', () => {
  const repo = makeRepo({ [PITFALLS]: 'My notes\r\n\r\n## PF-4 Mine\r\nPaths: a.js' });
  const workspace = open(repo);
  const before = repo.read(PITFALLS);
  expect(learn(workspace, 'alpha')).toMatchObject([{ id: 'PF-005' }]);
  expect(repo.read(PITFALLS).startsWith(`${before}\r\n- PF-005`)).toBe(true);
  repo.commit().write({ [PITFALLS]: before });
  expect(learn(workspace, 'alpha')).toEqual([]);
  expect(knowledgeSection(workspace, ['src/alpha.js'])[1]).toBe('');
  const other = open(clone(repo.commit()));
  expect(learn(other, 'alpha')).toEqual([]);
  expect(learn(other, 'beta')).toMatchObject([{ id: 'PF-006' }]);
});

test('two clones that take the same numbers merge without a conflict, and every entry can be named', () => {
  const ours = makeRepo({ 'a.js': '' });
  const theirs = clone(ours);
  for (const [mine, yours] of [
    ['alpha', 'beta'],
    ['same', 'same'],
    ['gamma', 'delta'],
  ]) {
    learn(open(ours), mine);
    learn(open(theirs), yours);
    ours.commit({}, 'Ours');
    theirs.commit({}, 'Theirs');
    ours.git('pull', '-q', '--no-rebase', '--no-edit', theirs.dir);
    theirs.git('pull', '-q', '--ff-only');
  }
  const entries = entriesInWorktree(open(ours).repo);
  expect(titles(entries)).toEqual(['alpha', 'beta', 'same', 'gamma', 'delta']);
  expect(entries.map(({ paths }) => paths)).toEqual(entries.map(({ title }) => [`src/${title}.js`]));
  expect(entries.map(({ number }) => number)).toEqual([1, 1, 2, 3, 3]);
  expect(new Set(entries.map(({ id }) => id)).size).toBe(5);
  expect(ours.read(PITFALLS).match(/^# /gm)).toHaveLength(1);
});

test('processes that write at once give each entry one line and one number', async () => {
  const repo = makeRepo({ 'a.js': '' });
  const workspace = open(repo);
  holdPitfall(workspace.store, lesson('held'));
  const calls = [['sync'], ['sync'], ...['alpha', 'alpha', 'beta', 'gamma'].map((title) => ['add', 'pitfall', title])];
  const ends = await Promise.all(calls.map((args) => startMuster(repo.dir, ['knowledge', ...args], cleanEnv()).result));
  expect(ends.map(({ code, stderr }) => [code, stderr])).toEqual(calls.map(() => [0, '']));
  expect(repo.read(PITFALLS).match(/PF-\d+/g)).toEqual(['PF-001', 'PF-002', 'PF-003', 'PF-004']);
  expect(titles(entriesInWorktree(workspace.repo)).sort()).toEqual(['alpha', 'beta', 'gamma', 'held']);
});

test('a linked folder is refused, and what was held is kept', () => {
  const repo = makeRepo({ 'a.js': '' });
  const outside = tempDir();
  mkdirSync(join(repo.dir, '.muster'));
  symlinkSync(outside, join(repo.dir, '.muster/knowledge'));
  const workspace = open(repo);
  expect(() => learn(workspace, 'alpha')).toThrow(/not a plain folder/);
  expect(readdirSync(outside)).toEqual([]);
  expect(heldFor(workspace.store, 'main')).toHaveLength(1);
});

test("the commit holds Muster's lines alone, survives a refusal, and is made once", () => {
  const repo = shop().commit({ [PITFALLS]: '- PF-001 Old\n' });
  const run = review(repo).step.run;
  const workspace = open(repo);
  const planned = (scope) => {
    const needs = { jobs: [], questions: [], commands: [] };
    try {
      commitKnowledge(new Flow(workspace, { ...workspace.store.runs.get(run), status: 'running' }, needs, scope));
    } catch (error) {
      if (!(error instanceof Suspension)) throw error;
    }
    return needs.commands;
  };
  expect(planned('none.')).toEqual([]);
  const start = repo.git('rev-parse', 'HEAD');
  repo.write({ [PITFALLS]: '- PF-001 Old, edited\n', 'staged.js': '1\n' }).git('add', 'staged.js');
  addEntry(workspace, { ...lesson('mine'), kind: 'pitfall' }, false);
  holdPitfall(workspace.store, lesson('alpha', BRANCH));
  repo.write({ '.git/hooks/pre-commit': '#!/bin/sh\necho not today >&2\nexit 1\n' });
  chmodSync(join(repo.dir, '.git/hooks/pre-commit'), 0o755);
  expect(planned('refused.')[0].work()).toContain('not today');
  expect(repo.git('rev-parse', 'HEAD')).toBe(start);

  repo.write({ '.git/hooks/pre-commit': null });
  const [command] = planned('again.');
  const line = command.work();
  expect(command.work()).toBe(line);
  expect(repo.git('rev-parse', 'HEAD^')).toBe(start);
  expect(repo.git('show', `HEAD:${PITFALLS}`)).toMatch(/^- PF-001 Old\n- PF-003 \*\*alpha.*$/);
  expect(repo.git('status', '--porcelain')).toBe(` M ${PITFALLS}\nA  staged.js`);
  expect(titles(entriesInWorktree(workspace.repo))).toEqual(['Old, edited', 'mine', 'alpha']);
  expect(planned('later.')).toEqual([]);

  repo.write({ '.git/info/exclude': '.muster/\n' });
  holdDecision(workspace.store, lesson('private', BRANCH));
  planned('ignored.')[0].work();
  expect(repo.git('rev-parse', 'HEAD^')).toBe(start);
  expect(repo.read(DECISIONS)).toContain('private');
});

test('the third dismissal of a kind proposes a rule, which reviewers hear of only once it is accepted', () => {
  const raised = [
    ['scripts/a.js', 'No tests for the importer'],
    ['scripts/b.js', 'The retry path is untested'],
    ['src/c.js', 'Missing tests for export'],
    ['src/d.js', 'Magic number 86400'],
    ['src/e.js', 'Magic number in the delay'],
    ['src/f.js', 'The limit is a magic number'],
    ['src/g.js', 'A race on the counter'],
  ];
  const repo = makeRepo({ 'a.js': '' }).branch(BRANCH);
  repo.commit(Object.fromEntries(raised.map(([path]) => [path, `run('${path}');\n`])));
  review(
    repo,
    raised.map(([path, title]) => ({
      ...SKIPPED_ITEM,
      path,
      title,
      line: 1,
      quote: `run('${path}');`,
      severity: 'medium',
    })),
  );
  const workspace = open(repo);
  const { store } = workspace;
  const dismiss = (...ids) => decide(store, ids, { status: 'dismissed', reason: 'Run once.', by: 'test' });
  dismiss('f1', 'f2', 'f4', 'f5', 'f7');
  expect(proposedRules(store)).toEqual([]);
  dismiss('f3', 'f6');
  const [tests, numbers, ...others] = proposedRules(store);
  expect([tests, numbers, ...others]).toMatchObject([
    { findings: ['f1', 'f2', 'f3'], paths: ['scripts/', 'src/c.js'] },
    { findings: ['f4', 'f5', 'f6'], paths: ['src/'] },
  ]);
  expect(ruleNotice(store, ['f3'])).toContain(tests.id);
  expect(ruleNotice(store, ['f7'])).toBeUndefined();
  expect(knowledgeSection(workspace, ['scripts/a.js'])[1]).toBe('');

  ruleOn(store, tests.id, 'accepted');
  ruleOn(store, numbers.id, 'rejected');
  expect(proposedRules(store)).toEqual([]);
  expect(() => ruleOn(store, numbers.id, 'accepted')).toThrow(/No rule/);
  expect(existsSync(join(repo.dir, DECISIONS))).toBe(false);
  expect(learned(review(repo, [], ' --full'))).toContain(tests.title);
  expect(syncEntries(workspace, BRANCH)).toMatchObject([{ id: 'ADR-001', title: tests.title }]);
  expect(learned(review(repo, [], ' --full'))).toContain(tests.title);
  expect(learned(review(repo.write({ [DECISIONS]: '' }), [], ' --full'))).toBe('');

  // Accepted again after its deletion, it is the user's own wish and is written.
  store.notes.delete('knowledge:ruled-on');
  store.findings.save(BRANCH, { ...store.findings.get('f1').finding, id: 'f8' });
  ruleOn(store, proposedRules(store)[0].id, 'accepted');
  expect(syncEntries(workspace, BRANCH)).toMatchObject([{ id: 'ADR-002', title: tests.title }]);
});
