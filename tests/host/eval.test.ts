import { stringify } from 'smol-toml';
import { expect, it, onTestFinished } from 'vitest';
import { agentCli } from '../support/agent-cli.ts';
import { startModel, textOf } from '../support/claude.ts';
import { startMuster } from '../support/drive.ts';
import { makeRepo, repoAt, tempDir } from '../support/repo.ts';
import { scriptedModel } from '../support/script.ts';
import { INJECTION, ORDERS } from '../support/shop.ts';

it("gives the baseline none of Muster's method, and counts the client's tokens", async () => {
  const defects = [
    { summary: 'Injection', severity: 'high', places: [{ path: INJECTION.path, quote: INJECTION.quote }] },
  ];
  const only = { message: 'Add orders', base: {}, change: { [INJECTION.path]: ORDERS }, defects };
  const { dir } = repoAt(tempDir()).write({ 'orders.toml': stringify(only) });
  const model = scriptedModel({ agent: () => ({ findings: [INJECTION] }) });
  // The script knows the terminal's agents by their lack of the Agent tool, which the plain client has.
  const server = await startModel((request) => model({ ...request, agentId: 'any' }));
  onTestFinished(() => server.close());
  const args = ['eval', '.', '--quick', '--team', 'principal:1', '--json'];
  const { json, stderr } = await startMuster(dir, args, server.env).result;
  const perfect = { f1: 1, jobs: 1, tokens: 4 };
  expect(json, stderr).toMatchObject({ muster: perfect, baseline: perfect });
  const hasMethod = ({ system }) => textOf({ content: system }).includes('as one of a team');
  expect(server.requests.map(hasMethod)).toEqual([false, false, true, true]);
});

it('runs a role with an empty command on Claude Code, and no plain prompt with --no-baseline', async () => {
  const cli = agentCli();
  const only = { message: 'Add orders', base: {}, change: { [INJECTION.path]: ORDERS } };
  const { dir } = makeRepo({ '.muster/config.toml': `${cli.config}reviewer = []\n`, 'orders.toml': stringify(only) });
  const server = await startModel(scriptedModel({ agent: () => ({ findings: [] }) }));
  onTestFinished(() => server.close());
  const args = ['eval', 'orders.toml', '--team', 'principal:1', '--no-baseline', '--json'];
  const { json, stderr } = await startMuster(dir, args, server.env).result;
  expect(json, stderr).toMatchObject({ muster: { jobs: 2 } });
  expect(json).not.toHaveProperty('baseline');
  expect(cli.calls()).toEqual(['lead']);
  expect(server.requests).toHaveLength(2);
});
