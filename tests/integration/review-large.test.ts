import { describe, expect, it } from 'vitest';
import { presentStep } from '../../src/hooks/present-step.ts';
import { teamShape } from '../../src/workflows/review/seats.ts';
import { driveRun, startRun, withEngine } from '../support/drive.ts';
import { makeRepo } from '../support/repo.ts';
import { filesIn, findingsIn, jobFrom, replyText } from '../support/script.ts';

const PLANTED = 'export const total = items.length - 2;';
const QUICK = 'review --quick --team quality';

const filler = (name, lines) =>
  Array.from({ length: lines }, (_, index) => `export const ${name}Value${index} = compute(${index});\n`).join('');

const finding = (path, quote, title = 'The total is two short') => ({
  path,
  line: 1,
  quote,
  severity: 'high',
  confidence: 90,
  title,
  why: `${title}.`,
  fix: 'Mend it.',
});

function change(files, before = {}, settings = '') {
  const config = { '.muster/config.toml': `[review]\nshard_size = 2000\n${settings}` };
  return makeRepo({ ...config, ...before })
    .branch('feature')
    .commit(files);
}

/** Each file takes a shard. */
const modules = (amount) =>
  Object.fromEntries(
    Array.from({ length: amount }, (_, index) => [`src/p${index % 3}/m${index}.js`, filler(`m${index}`, 25)]),
  );

const hugeFile = () => change({ 'src/big.js': `${filler('big', 100)}${PLANTED}\n` });

function answer(repo, step, option) {
  return withEngine(repo, (engine) => {
    engine.answer(step.run, option);
    return engine.next(step.run);
  });
}

describe('a file larger than a shard', () => {
  it('is read to its end, and a defect in its last part blocks', () => {
    const { jobs, result } = driveRun(hugeFile(), QUICK, ({ text }) =>
      filesIn(text).length > 0 && text.includes(`101 + ${PLANTED}`)
        ? { findings: [finding('src/big.js', PLANTED)] }
        : undefined,
    );
    expect(jobs.filter(({ files }) => files.includes('src/big.js')).length).toBeGreaterThan(2);
    expect(result).toMatchObject({ verdict: 'CHANGES_REQUESTED', unexamined: [] });
    expect(result.findings).toMatchObject([{ line: 101, reviewers: [jobs.at(-2).name] }]);
  });

  it('is unexamined when one of its parts is', () => {
    const { result } = driveRun(hugeFile(), QUICK, ({ name }) => (name === 's2-quality-1' ? { examined: [] } : {}));
    expect(result).toMatchObject({ verdict: 'INCOMPLETE', unexamined: ['src/big.js'], failed: [] });
  });
});

describe('a change of several shards', () => {
  it.each([
    ['s2-quality-1', ['src/p1/m1.js']],
    ['cross-shard', []],
  ])('is INCOMPLETE when %s fails', (job, unexamined) => {
    const { result } = driveRun(change(modules(3)), QUICK, ({ name }) => (name === job ? 'No report.' : undefined));
    expect(result).toMatchObject({ verdict: 'INCOMPLETE', unexamined, failed: [{ job }] });
  });

  it('gives each shard the team that was named, and is not reviewed twice', () => {
    const repo = change(modules(2));
    const { jobs, result } = driveRun(repo, 'review --quick --team quality:2');
    expect(jobs.map(({ name, files }) => [name, files])).toEqual([
      ['s1-quality-1', ['src/p0/m0.js']],
      ['s1-quality-2', ['src/p0/m0.js']],
      ['s2-quality-1', ['src/p1/m1.js']],
      ['s2-quality-2', ['src/p1/m1.js']],
      ['cross-shard', []],
    ]);
    expect(result.verdict).toBe('APPROVED');
    expect(driveRun(repo, 'review --quick --team quality:2').jobs).toEqual([]);
    expect(startRun(repo, 'review --quick --team quality:3').step).toBe('spawn');
  });

  it('counts a focus as seated only if every shard had it', () => {
    const seats = [0, 1].map((shard) => ({ focus: 'principal', shard }));
    const others = [
      { focus: 'security', shard: 0 },
      { focus: 'cross-shard', across: true },
    ];
    expect(teamShape([...seats, ...others])).toEqual({ principal: 1 });
  });

  it('shows one reviewer both ends of a rename left half done', () => {
    const caller = "import { charge } from '../lib/pay.js';\ncharge(1);\n";
    const repo = change(
      { 'lib/pay.js': `export function bill(sum) {}\n${filler('a', 25)}`, 'web/cart.js': caller + filler('b', 25) },
      { 'lib/pay.js': 'export function charge(sum) {}\n', 'web/cart.js': caller },
    );
    const cause = { path: 'lib/pay.js', line: 1, quote: 'export function bill(sum) {}' };
    const report = JSON.stringify({ findings: [{ ...finding('web/cart.js', 'charge(1);'), cause }] });
    const { jobs, result } = driveRun(repo, 'review', ({ name }) => (name === 'cross-shard' ? report : undefined));
    const { text } = jobs.find(({ name }) => name === 'cross-shard');
    expect(text).toMatch(/web\/cart\.js.*lib\/pay\.js/);
    expect(text).toMatch(/lib\/pay\.js.*\bcharge\b/);
    expect(result).toMatchObject({ verdict: 'CHANGES_REQUESTED', findings: [{ reviewers: ['cross-shard'] }] });
  });

  it('keeps the default team small, and still carries the checklists that its files call for', () => {
    const repo = change({ ...modules(13), 'src/auth/login.js': filler('password', 25) });
    const { jobs, result } = driveRun(repo, 'review', ({ name }) =>
      name === 'lead' ? { reviewers: ['performance'] } : {},
    );
    expect(jobs).toHaveLength(16);
    const { checklists } = result.reviewers.find(({ assigned }) => assigned.includes('src/auth/login.js'));
    expect(checklists).toEqual(expect.arrayContaining(['principal', 'quality', 'tests', 'security', 'performance']));
  });

  it('checks hundreds of findings with few agents, none of which gets many', () => {
    const { jobs, result } = driveRun(
      change(modules(10)),
      'review --team quality,principal',
      ({ name, files, text }) => {
        if (/^(skeptic|defend)/.test(name)) {
          const evidence = { path: 'src/p0/m0.js', line: 1, quote: 'm0Value0 = compute(0)' };
          const move = name.startsWith('skeptic') ? 'CHALLENGE' : 'DEFEND';
          return {
            responses: findingsIn(text).map((id) => ({ finding: id, move, text: 'So. '.repeat(900), evidence })),
          };
        }
        if (!/^s\d+-quality/.test(name)) return undefined;
        const lines = [...text.matchAll(/^ *\d+ \+ (export const (\w+) .*)/gm)];
        return { findings: lines.map(([, quote, word]) => finding(files[0], quote, word.replace('Value', 'x'))) };
      },
    );
    const later = jobs.filter(({ name }) => /^(answer|skeptic|defend)/.test(name));
    expect(result.findings.length).toBeGreaterThan(150);
    expect(result.findings.every(({ exchanges }) => exchanges.at(-1).move === 'DEFEND')).toBe(true);
    expect(later.length).toBeLessThan(30);
    expect(Math.max(...later.map(({ text }) => text.length))).toBeLessThan(30_000);
  });
});

it('a reviewer is shown a caller that the change leaves behind', () => {
  const repo = makeRepo({
    'lib/pay.js': 'export function charge(sum) {}\n',
    'web/cart.js': "import { charge } from '../lib/pay.js';\ncharge(basket.total);\n",
  });
  repo.branch('feature').commit({ 'lib/pay.js': 'export function charge(currency, sum) {}\n' });
  const [{ text }] = driveRun(repo, QUICK).jobs;
  expect(text).toContain('charge(basket.total);');
  expect(filesIn(text)).toEqual(['lib/pay.js']);
});

describe('a review with more jobs than the limit', () => {
  it('asks before any agent starts, and a no records nothing', () => {
    const repo = change(modules(3), {}, 'ask_over_jobs = 4');
    const step = startRun(repo, 'review --team quality');
    expect(step).toMatchObject({ step: 'ask', options: ['yes', 'no'] });
    expect(step.question).toMatch(/\b5 agents.* [\d,]+ tokens/);
    expect(answer(repo, step, 'no')).toMatchObject({
      verdict: null,
      ok: true,
      summary: expect.stringContaining('src/p0'),
    });
    expect(withEngine(repo, ({ store }) => [...store.reviews.ofRun(step.run), ...store.jobs.ofRun(step.run)])).toEqual(
      [],
    );
    expect(startRun(repo, QUICK).step).toBe('spawn');
  });

  it('ends after 60 jobs, in steps that the host can take', () => {
    const repo = change(modules(29));
    let step = answer(repo, startRun(repo, 'review --team quality:2'), 'yes');
    const started = [];
    while (step.step === 'spawn') {
      const { text, shown } = presentStep(step);
      expect(text.length).toBeLessThan(10_000);
      expect(shown.jobs.length).toBeLessThanOrEqual(20);
      step = withEngine(repo, (engine) => {
        for (const { id, brief } of shown.jobs) engine.submit(id, replyText(jobFrom(id, brief)));
        return engine.next(step.run);
      });
      started.push(...shown.jobs.map(({ id }) => id));
    }
    expect([started.length, new Set(started).size]).toEqual([60, 60]);
    expect(step.verdict).toBe('APPROVED');
  });
});
