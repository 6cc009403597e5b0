import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { configSchema } from '../../src/config/schema.ts';
import { pipelineCost } from '../../src/workflows/pipeline/pipeline-cost.ts';
import { driveToEnd, startRun, withEngine } from '../support/drive.ts';
import { CRITERION, pipelineAgent, plannedShop } from '../support/pipeline.ts';
import { planning, planReport } from '../support/planning.ts';

const agentsIn = (text) =>
  /\d+ agents \(.*?\)/
    .exec(text)[0]
    .match(/\d+ (agents|on \w+)/g)
    .sort();

it('resumes on the branch that it made, asks once about a clean change, and costs what it said', async () => {
  const repo = plannedShop();
  const plan = planning({ plan: planReport(['src/total.js'], { criteria: [CRITERION], decisions: [] }) });
  const agent = (job) => plan(job) ?? pipelineAgent({ sound: true })(job);
  const warnings = [];
  const first = startRun(repo, 'pipeline add up baskets --quick', (warning) => warnings.push(warning));
  const killed = driveToEnd(repo, first, (job) => {
    if (!job.name.includes('coder')) return agent(job);
    repo.write({ 'src/total.js': 'export function tot' });
    throw new Error('killed');
  });
  await expect(killed).rejects.toThrow('killed');

  const waiting = await driveToEnd(repo, 'pipeline', agent);
  expect(waiting.step).toMatchObject({ step: 'ask', run: 'r1' });
  expect(() => startRun(repo, 'pipeline something else')).toThrow(/r1 is still editing/);
  repo.git('switch', '-q', 'main');
  expect(() => startRun(repo, 'pipeline')).toThrow(/switch back/);
  repo.git('switch', '-q', '-');

  const { step, questions, result } = await driveToEnd(repo, 'pipeline add up baskets', agent, () => 'yes');
  expect(step).toMatchObject({ run: 'r1', verdict: 'APPROVED', ok: true });
  expect(questions).toHaveLength(1);
  expect(result.requirements).toMatchObject([{ text: CRITERION, status: 'met' }]);
  expect(agentsIn(step.summary)).toEqual(agentsIn(warnings[0]));
  expect(readFileSync(step.report, 'utf8')).toContain('review-summary.md');
});

it('asks nothing after an implementation that failed', async () => {
  const agent = (job) => (job.name.includes('aligner') ? 'No idea.' : pipelineAgent()(job));
  const { step, questions, reviews } = await driveToEnd(plannedShop(), 'pipeline plan.md', agent);
  expect(step).toMatchObject({ step: 'done', ok: false, verdict: null });
  expect([...questions, ...reviews]).toEqual([]);
});

it.each(['implement', 'pipeline'])('%s stores no secret of the request, and still knows it again', (workflow) => {
  const repo = plannedShop();
  const token = `ghp_${'aB3dE6gH9'.repeat(4)}`;
  const start = () => startRun(repo, `${workflow} stop logging ${token} at startup`).run;
  expect([start(), start()]).toEqual(['r1', 'r1']);
  const input = withEngine(repo, ({ store }) => JSON.stringify(store.runs.effect('r1', 'input')));
  expect(input).toContain('stop logging');
  expect(input).not.toContain(token);
});

it('refuses an empty request and rival depths before it starts', () => {
  const repo = plannedShop();
  expect(() => startRun(repo, 'pipeline')).toThrow(/Say what you want/);
  expect(() => startRun(repo, 'pipeline plan.md --quick --deep')).toThrow(/contradict/);
});

it("counts the config's team and models", () => {
  const config = configSchema.parse({ review: { team: { security: 3 } }, models: { focus: { security: 'fable' } } });
  expect(agentsIn(pipelineCost(config, { eco: true, depth: 'standard' }))).toEqual(
    ['11 agents', '2 on haiku', '2 on sonnet', '3 on fable', '4 on opus'].sort(),
  );
});
