import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { heldFor } from '../../src/memory/hold.ts';
import { brokenShop, FIRST_ITEM, testOf } from '../support/broken-shop.ts';
import { CAUSE, debugReply, FAILING_TEST, hypotheses, REPRODUCTION, SYMPTOM, WRONG_CLAIMS } from '../support/debug.ts';
import { driveToEnd, startRun, withEngine } from '../support/drive.ts';

const shop = () => brokenShop({ files: { '.muster/config.toml': '[gates]\ntest = "node --test"\n' } });
const pitfalls = (repo) => withEngine(repo, ({ store }) => heldFor(store, 'feature/prices'));
const OTHERS = ['A cache returns the previous basket.', 'The count field is misspelt.'];

it('finds the cause, resumes at its question, and after a no leaves the worktree as it was', async () => {
  const repo = shop().write({ 'notes.txt': 'Mine.\n' });
  expect(() => startRun(repo, 'debug')).toThrow('describe the symptom');
  const asked = await driveToEnd(repo, `debug ${SYMPTOM}`, debugReply);
  expect(asked.step.question).toContain(`Cause: ${CAUSE} (src/total.js:3)\nConfidence: high.\nReproduced`);
  expect(asked.jobs.at(-1).text).toContain('0 !== 10');

  const { step, jobs } = await driveToEnd(repo, 'debug', debugReply, () => 'no');
  expect(jobs).toEqual([]);
  expect(step).toMatchObject({ run: asked.step.run, ok: true });
  expect(repo.git('status', '--short')).toBe('?? notes.txt');
  expect(pitfalls(repo)).toMatchObject([{ paths: ['src/total.js'] }]);
  expect(readFileSync(step.report, 'utf8')).toContain('1 confirmed, 2 refuted, 0 open');
  repo.git('apply', join(dirname(step.report), 'reproduction.patch'));
  expect(readFileSync(join(repo.dir, REPRODUCTION), 'utf8')).toBe(FAILING_TEST);
});

it('disbelieves a passing test and an invented quote, and finds the cause in a second round', async () => {
  const repo = shop();
  const agent = (job) => {
    if (job.name === 'reproducer')
      return { ...debugReply(job), write: { [REPRODUCTION]: testOf('total', 'total', 'equal(total([]), 0)') } };
    if (job.name === 'hypotheses-1') return hypotheses(...WRONG_CLAIMS);
    if (job.name === 'hypotheses-2') return hypotheses(WRONG_CLAIMS[1], CAUSE, ...OTHERS);
    if (job.name !== 'investigator-h1') return debugReply(job);
    return {
      status: 'confirmed',
      reasoning: 'Surely.',
      fix: 'Parse.',
      evidence: [{ ...FIRST_ITEM, quote: 'sum += String(price)' }],
    };
  };
  const { step, jobs } = await driveToEnd(repo, `debug ${SYMPTOM}`, agent, () => 'no');
  expect(step.summary).toContain(`Cause: ${CAUSE}`);
  expect(step.summary).toMatch(
    /Confidence: low.*\nNot reproduced.*passes.\n6 hypotheses: 1 confirmed, 4 refuted, 1 open/,
  );
  expect(jobs.find(({ name }) => name === 'hypotheses-2').text).toContain(`h2 (refuted): ${WRONG_CLAIMS[1]}`);
  expect(existsSync(join(repo.dir, REPRODUCTION))).toBe(false);
});

it('stops after two rounds, and names an edit that spoiled the reproduction without undoing it', async () => {
  const repo = shop();
  const agent = (job) => {
    const reply = debugReply(job);
    if (job.name === 'reproducer') return { ...reply, write: { ...reply.write, 'src/discount.js': '// Mine.\n' } };
    if (job.name.startsWith('hypotheses-')) return hypotheses(...WRONG_CLAIMS);
    return job.name === 'investigator-h1' ? 'No idea.' : { status: 'open', reasoning: 'Cannot tell.' };
  };
  const { step, questions } = await driveToEnd(repo, `debug ${SYMPTOM}`, agent);
  expect(step.ok).toBe(false);
  expect(step.summary).toMatch(/No cause.*\nNot reproduced: src\/discount.js changed.*\n.*0 refuted, 6 open/);
  expect([questions, pitfalls(repo)]).toEqual([[], []]);
  expect(repo.git('status', '--short').trim()).toBe('M src/discount.js');
});

it("offers the council's winner as a guess where no hypothesis holds", async () => {
  const repo = shop();
  const agent = (job) => {
    if (job.name === 'reproducer') return { test: null, notes: 'Every basket that I tried was right.' };
    if (job.name === 'hypotheses-2') return { hypotheses: [] };
    return job.name === 'hypotheses-1' ? hypotheses(...WRONG_CLAIMS) : debugReply(job);
  };
  const { step, jobs, questions } = await driveToEnd(repo, `debug ${SYMPTOM} --council`, agent, () => 'no');
  expect(jobs.find(({ name }) => name.startsWith('diagnosis-')).text).toContain(`(refuted): ${WRONG_CLAIMS[2]}`);
  expect(questions[0]).toMatch(/^Possible cause.*\nConfidence: low[\s\S]*Round 2 formed no hypotheses/);
  expect(readFileSync(step.report, 'utf8')).toContain('1. The systems thinker');
  expect([step.ok, pitfalls(repo)]).toEqual([false, []]);
});
