import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { configSchema } from '../../src/config/schema.ts';
import { gatherContext, renderBackground, renderStandards } from '../../src/context/standards.ts';
import { fitBudget } from '../../src/context/standards-budget.ts';
import { Repository } from '../../src/git/repository.ts';
import { seeded } from '../support/random.ts';
import { makeRepo } from '../support/repo.ts';

function gather(repo, paths, settings = {}, commits = []) {
  const target = { trusted: repo.git('rev-parse', 'main'), head: repo.git('rev-parse', 'HEAD') };
  return gatherContext({
    repo: Repository.open(repo.dir),
    target,
    paths,
    config: configSchema.parse(settings),
    commits,
  });
}
const titles = (context) => context.sources.map(({ title }) => title);

test('a repository without standards renders nothing', () => {
  const context = gather(makeRepo({ 'a.ts': '' }), ['a.ts']);
  expect([renderStandards(context, ['a.ts']), renderBackground(context)]).toEqual(['', '']);
});

test('nested standards reach only their own folders', () => {
  const repo = makeRepo({
    '.claude/CLAUDE.md': 'root rule',
    '.github/CONTRIBUTING.md': 'be kind',
    'api/AGENTS.md': 'api rule',
    'api2/AGENTS.md': 'untouched rule',
    'web/.claude/CLAUDE.md': 'web rule',
  });
  const context = gather(repo, ['api/a.ts', 'web/b.ts'], { rules: { high: ['no floats'] } });
  expect(context.sources.map(({ folder }) => folder)).toEqual(['', '', 'api', 'web', '']);
  const rendered = renderStandards(context, ['api/a.ts']);
  for (const text of ['no floats', 'root rule', 'be kind', 'api rule', '`api/`']) expect(rendered).toContain(text);
  expect(rendered).not.toContain('web rule');
});

test('the same text in two sibling folders governs both, and is shown once', () => {
  const context = gather(makeRepo({ 'a/AGENTS.md': 'twin', 'b/AGENTS.md': 'twin' }), ['a/x', 'b/x']);
  expect(renderStandards(context, ['b/x'])).toContain('twin');
  expect(renderStandards(context, ['a/x', 'b/x']).match(/twin/g)).toHaveLength(1);
});

test('symlinks are followed within the repository only', () => {
  const repo = makeRepo({ 'AGENTS.md': 'shared', 'docs/rules.md': 'linked' });
  const links = {
    'CLAUDE.md': 'AGENTS.md',
    'REVIEW.md': 'docs/rules.md',
    '.cursorrules': '../x',
    '.windsurfrules': 'gone',
  };
  for (const [link, to] of Object.entries(links)) symlinkSync(to, join(repo.dir, link));
  expect(gather(repo.commit(), ['a.ts']).sources.map(({ text }) => text)).toEqual(['linked', 'shared']);
});

test('a branch supplies background, never standards', () => {
  const repo = makeRepo({ 'AGENTS.md': 'base rule' }).branch('work');
  repo.commit({
    'AGENTS.md': 'branch rule',
    'openspec/changes/pay/proposal.md': 'proposal\n```\n# Heading',
    'openspec/changes/archive/old/proposal.md': 'archived',
  });
  const context = gather(repo, ['AGENTS.md'], {}, ['Fix rounding']);
  expect(renderStandards(context, ['AGENTS.md'])).toContain('base rule');
  expect(renderStandards(context, ['AGENTS.md'])).not.toMatch(/branch rule|proposal/);
  expect(renderBackground(context)).toMatch(/Fix rounding.*\n````\n.*# Heading\n````$/s);
  expect(renderBackground(context)).not.toContain('archived');
});

test('references may be files, folders or globs, and a missing one warns', () => {
  const repo = makeRepo({ 'a [1].md': 'a', 'adr/1.md': 'b', 'docs/x.md': 'c', 'docs/y.txt': 'd' });
  const context = gather(repo, ['z'], { review: { references: ['./a [1].md', 'adr/', 'docs/*.md', 'gone.md'] } });
  expect(titles(context)).toEqual(['a [1].md', 'adr/1.md', 'docs/x.md']);
  expect(context.warnings).toEqual([expect.stringContaining('gone.md')]);
});

test('with room for one spec, the related one is kept', () => {
  const repo = makeRepo({
    'openspec/specs/auth/spec.md': 'a'.repeat(900),
    'openspec/specs/payments/spec.md': 'p'.repeat(900),
  });
  const context = gather(repo, ['src/PaymentForm.ts'], { review: { context_budget: 1000 } });
  expect(titles(context)).toEqual(['openspec/specs/payments/spec.md']);
  expect(context.omitted).toEqual([expect.stringContaining('openspec/specs/auth/spec.md')]);
});

test('a huge file is cut, and crowds out none of its equals', () => {
  const repo = makeRepo({ 'AGENTS.md': 'rule\n'.repeat(9000), 'CLAUDE.md': 'short' });
  const context = gather(repo, ['a.ts'], {}, ['Fix it']);
  expect(titles(context)).toEqual(['AGENTS.md', 'CLAUDE.md', 'Commit messages']);
  expect(context.omitted).toEqual([expect.stringMatching(/^AGENTS\.md \(cut/)]);
});

test('the budget is never passed, and each source is either whole or named', () => {
  for (let seed = 0; seed < 200; seed++) {
    const { int, pick } = seeded(seed);
    const tiers = [0, 1, 2].map((tier) =>
      Array.from({ length: int(5) }, (_, index) => ({
        title: `${tier}.${index}`,
        text: 'line\n'.repeat(1 + int(500)),
        share: pick([undefined, 0.2]),
      })),
    );
    const budget = int(6000);
    const { sources, omitted } = fitBudget(tiers, budget);
    expect(sources.reduce((sum, { text }) => sum + text.length, 0)).toBeLessThanOrEqual(budget);
    for (const { title, text } of tiers.flat()) {
      const whole = sources.some((source) => source.title === title && source.text === text);
      expect(omitted.some((note) => note.startsWith(title))).toBe(!whole);
    }
  }
});
