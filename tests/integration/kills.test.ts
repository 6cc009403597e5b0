import { expect, test } from 'vitest';
import { SCENARIOS } from '../support/kill-scenarios.ts';
import { driveProcesses, randomKiller } from '../support/kills.ts';
import { seeded } from '../support/random.ts';

const SEED = Number(process.env.MUSTER_KILL_SEED ?? 1);
const KILLS_PER_RUN = 10;
const VERDICTS = { review: 'BLOCK', resolve: null, goal: 'APPROVED', untidyGoal: 'APPROVED' };

/** Repeats the run until that many kills have hit a live process. */
async function survives(name, wanted) {
  const unbroken = await driveProcesses(SCENARIOS[name]);
  expect(unbroken.step).toMatchObject({ verdict: VERDICTS[name], ok: name !== 'review' });
  const random = seeded(SEED);
  const hits = [];
  while (hits.length < wanted) {
    const limits = { perRun: Math.min(wanted, KILLS_PER_RUN), most: wanted - hits.length };
    const { state, kills } = await driveProcesses(SCENARIOS[name], randomKiller(random, unbroken.calls, limits));
    expect(state, `seed ${SEED}, after ${JSON.stringify(kills)}`).toEqual(unbroken.state);
    hits.push(...kills);
  }
  return hits;
}

test('a review that is killed a few times ends as an unbroken one does', async () => {
  await survives('review', 4);
});

test.for([
  ['review', 50],
  ['resolve', 60],
  ['goal', 60],
  ['untidyGoal', 30],
])('of 200 kills, a %s survives %i', { tags: ['slow'], timeout: 1_800_000 }, async ([name, wanted]) => {
  const hits = await survives(name, wanted);
  const verbs = [...new Set(hits.map(({ verb }) => verb))];
  const byVerb = verbs.map((verb) => `${hits.filter((hit) => hit.verb === verb).length} ${verb}`);
  console.log(`${name}: ${byVerb.join(', ')}; ${hits.filter(({ group }) => group).length} with the process group`);
});
