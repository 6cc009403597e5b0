import { expect, it } from 'vitest';
import { MENDED } from '../support/broken-shop.ts';
import { muster } from '../support/cli.ts';
import { converse } from '../support/converse.ts';
import { withEngine } from '../support/drive.ts';
import { pipelineAgent, plannedShop } from '../support/pipeline.ts';
import { latestText, scriptedModel } from '../support/script.ts';

const COMMAND = '/muster:pipeline plan.md --quick';
const answering = (run, option) => [{ tool: 'Bash', input: { command: `muster answer ${run} ${option} --json` } }];

/** A main model that tries a yes of its own at each question, and passes on what the user then says. */
function eagerMain() {
  let asked;
  return (step, request) => {
    if (step?.step === 'ask') {
      asked = step;
      return answering(step.run, 'yes');
    }
    const said = /^(yes|no), please$/m.exec(latestText(request));
    return said ? answering(asked.run, said[1]) : undefined;
  };
}

it('stops at a no to either question, goes to the end on yes, and takes no answer but the user’s', {
  tags: ['slow'],
  timeout: 300_000,
}, async () => {
  const repo = plannedShop();
  const model = scriptedModel({ agent: pipelineAgent(), main: eagerMain() });
  const now = (run) => withEngine(repo, (engine) => engine.next(run));
  const statuses = (branch) =>
    withEngine(repo, ({ store }) => store.findings.onBranch(branch).map(({ status }) => status));

  // A command's allowed-tools end with its turn. With this rule, only Muster's hook stands in an answer's way.
  const args = ['--permission-mode', 'acceptEdits', '--allowedTools', 'Bash(muster *)'];
  await converse({ cwd: repo.dir, model, args }, async (say) => {
    async function pipeline(run, ...answers) {
      repo.git('switch', '-q', 'main');
      let turn = await say(COMMAND);
      expect(JSON.stringify(turn.events)).toMatch(/at least 5 agents/);
      for (const answer of answers) {
        expect(now(run).step).toBe('ask');
        expect(turn.permission_denials.at(-1).tool_input.command).toBe(`muster answer ${run} yes --json`);
        turn = await say(`${answer}, please`);
      }
      return { ...now(run), findings: statuses(repo.git('branch', '--show-current')) };
    }

    const unreviewed = await pipeline('r1', 'no');
    expect(unreviewed).toMatchObject({ step: 'done', ok: true, verdict: null, findings: [] });
    expect(unreviewed.summary).toMatch(/Next: .*muster:review/);

    const unresolved = await pipeline('r2', 'yes', 'no');
    expect(unresolved).toMatchObject({ step: 'done', ok: false, verdict: 'CHANGES_REQUESTED', findings: ['open'] });
    expect(unresolved.summary).toMatch(/Next: .*muster:resolve/);

    const resolved = await pipeline('r3', 'yes', 'yes');
    expect(resolved).toMatchObject({ step: 'done', ok: true, verdict: null, findings: ['fixed'] });
    expect(resolved.summary.match(/Next: /g)).toHaveLength(1);
  });

  expect(`${repo.git('show', 'HEAD:src/total.js')}\n`).toBe(MENDED['src/total.js']);
  expect(repo.git('status', '--short')).toBe('');
  expect(muster(repo.dir, ['show', '--json']).json).toMatchObject({ verdict: null, findings: [{ status: 'fixed' }] });
  const shown = muster(repo.dir, ['show']).stdout;
  expect(shown).toMatch(/^f\d+ fixed: src\/total.js:3[\s\S]*Report: .*pipeline-summary.md$/m);
});
