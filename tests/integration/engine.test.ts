import { expect, it } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { Repository } from '../../src/git/repository.ts';
import { Store } from '../../src/store/store.ts';
import { withEngine } from '../support/drive.ts';
import { makeRepo } from '../support/repo.ts';

/** A workflow of one effect, 25 jobs and one question. */
function toy(flags = {}) {
  const repo = makeRepo({ a: '' });
  const effects = [];
  const workflow = {
    name: 'toy',
    prepare: () => ({ lane: 'only', branch: 'main', input: null, resumes: () => true }),
    run(flow) {
      flow.once('effect', () => effects.push('done'));
      const job = (_, at) => ({
        name: `job-${at}`,
        role: 'lead',
        model: 'haiku',
        files: [],
        brief: () => 'Go.',
        check: (report) => ({ faults: [], report }),
      });
      flow.jobs('work', Array.from({ length: 25 }, job));
      return { verdict: null, summary: flow.ask('go', 'Go on?', ['yes', 'no']), report: null, ok: true };
    },
  };
  const call = (work) => withEngine(repo, work, [workflow]);
  const batches = [];
  let step = call((engine) => engine.start(workflow, { flags }, { home: repo.dir, session: null }));
  for (; step.step === 'spawn'; step = call((engine) => engine.next('r1'))) {
    batches.push(step.jobs.length);
    for (const { id } of step.jobs) call((engine) => engine.submit(id, JSON.stringify({ job: id })));
  }
  return { call, step, batches, effects };
}

it('hands out 20 jobs at a time, repeats no effect, and waits for a valid answer', () => {
  const { call, step, batches, effects } = toy();
  expect(batches).toEqual([20, 5]);
  expect(step).toEqual({ step: 'ask', run: 'r1', question: 'Go on?', options: ['yes', 'no'] });
  expect(() => call((engine) => engine.answer('r1', 'maybe'))).toThrow('yes, no');
  call((engine) => engine.answer('r1', 'No'));
  expect(call((engine) => engine.next('r1'))).toMatchObject({ step: 'done', summary: 'no' });
  expect(() => call((engine) => engine.answer('r1', 'yes'))).toThrow('not asking');
  expect(effects).toEqual(['done']);
});

it('takes the first option with --yes', () => {
  expect(toy({ yes: true }).step).toMatchObject({ step: 'done', summary: 'yes' });
});

it('runs a command only in its exec step, once, while parts go on side by side', async () => {
  const repo = makeRepo({ a: '' });
  const ran = [];
  const part = (flow, name) => () =>
    flow.within(name).exec('command', `Running ${name}`, async () => {
      // Another driver meanwhile waits, and does not run it again.
      expect(engine.next('r1').step).toBe('wait');
      await engine.execute('r1');
      return ran.push(name);
    });
  const workflow = {
    name: 'toy',
    prepare: () => ({ lane: 'only', branch: 'main', input: null, resumes: () => true }),
    run: (flow) => ({ verdict: null, summary: flow.all([part(flow, 'a'), part(flow, 'b')]).join(), ok: true }),
  };
  const repository = Repository.open(repo.dir);
  const engine = new Engine({ repo: repository, store: Store.open(repository.commonDir) }, [workflow]);
  const step = engine.start(workflow, { flags: {} }, { home: repo.dir, session: null });
  expect(step).toEqual({ step: 'exec', run: 'r1', command: 'muster exec r1', what: 'Running a' });
  expect(engine.next('r1')).toEqual(step);
  expect(ran).toEqual([]);
  for (let turn = 0; turn < 3; turn++) await engine.execute('r1');
  expect(engine.next('r1')).toMatchObject({ step: 'done', summary: '1,2' });
  expect(ran).toEqual(['a', 'b']);
  engine.store.close();
});

it("takes an answer in the user's own words only where the question is open", () => {
  const repo = makeRepo({ a: '' });
  const workflow = {
    name: 'toy',
    prepare: () => ({ lane: 'only', branch: 'main', input: null, resumes: () => true }),
    run: (flow) => ({ verdict: null, summary: flow.askOpenly('who', 'For whom?', ['skip']), report: null, ok: true }),
  };
  const call = (work) => withEngine(repo, work, [workflow]);
  expect(call((engine) => engine.start(workflow, { flags: {} }, { home: repo.dir, session: null })).open).toBe(true);
  expect(() => call((engine) => engine.answer('r1', ' '))).toThrow('skip');
  call((engine) => engine.answer('r1', 'Only Admins '));
  expect(call((engine) => engine.next('r1')).summary).toBe('Only Admins');
});
