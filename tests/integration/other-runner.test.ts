import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadConfig } from '../../src/config/load.ts';
import { parseBudget } from '../../src/engine/runner/budget.ts';
import { reaches } from '../../src/findings/fail-level.ts';
import { agentCli } from '../support/agent-cli.ts';
import { muster } from '../support/cli.ts';
import { driveRun } from '../support/drive.ts';
import { makeRepo, tempDir } from '../support/repo.ts';
import { INJECTION, SKIPPED_ITEM, shop } from '../support/shop.ts';

const configured = (config) => shop().write({ '.muster/config.toml': config, '.git/info/exclude': '.muster\n' });
const QUICK = ['review', '--quick', '--team', 'principal:1,security:1,quality:1', '--json'];

describe('another agent CLI', () => {
  it('gets the brief, per role and with no shell, and a bad report goes back below it', () => {
    const reviewer = agentCli({
      'principal-1': { findings: [{ ...SKIPPED_ITEM, severity: 'low', quote: 'not in the file' }] },
      'principal-1.again': { findings: [{ ...SKIPPED_ITEM, severity: 'low' }] },
    });
    const rest = agentCli();
    const repo = configured(
      `${rest.config}Reviewer = ["${reviewer.program}", "--model={model}", "$(touch ran); {job}"]`,
    );
    const { code, json } = muster(repo.dir, ['review', '--team', 'principal:1', '--json']);
    expect(json.findings).toMatchObject([{ line: 9, status: 'open' }]);
    expect(code).toBe(0);
    expect(rest.calls()).toEqual(['lead']);
    expect(reviewer.calls()).toEqual(Array(2).fill('principal-1 --model=opus $(touch ran); r1.principal-1'));
    expect(reviewer.heard('principal-1')).toMatch(/## The change[\s\S]*## Your first reply[\s\S]*quote is not in/);
    expect(existsSync(join(repo.dir, 'ran'))).toBe(false);
  });

  it('may use files, and one that dies or only echoes its brief is never clean', () => {
    const reply = join(tempDir(), 'reply');
    writeFileSync(reply, JSON.stringify({ examined: ['src/orders.js'], findings: [INJECTION] }));
    const review = (command) =>
      muster(configured(`[runner.commands]\ndefault = ${JSON.stringify(command)}`).dir, [
        'review',
        '--quick',
        '--team',
        'principal:1',
        '--json',
      ]);
    expect(
      review(['sh', '-c', 'grep -q "The change" "$0" && cp "$1" "$2"', '{brief}', reply, '{report}']).json.verdict,
    ).toBe('BLOCK');
    expect(review(['cat']).json).toMatchObject({ verdict: 'INCOMPLETE', findings: [] });
    expect(review([agentCli({ other: 'die' }).program]).json.failed[0].reason).toMatch(/status 7: out of credit/);
    expect(review(['no-such-agent'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('"no-such-agent" cannot be started'),
    });
  });

  it('is refused for an unknown role, as one string, and from a branch that may be anybody’s', () => {
    const load = (text) => () => loadConfig(configured(`[runner.commands]\n${text}`).dir);
    expect(load('reveiwer = ["agent"]')).toThrow('Did you mean "reviewer"?');
    expect(load('default = "agent --quiet"')).toThrow('no shell reads it');
    const cli = agentCli();
    const repo = shop().commit({ '.muster/config.toml': cli.config });
    repo.git('branch', '-m', 'main', 'trunk');
    repo.git('remote', 'add', 'origin', tempDir());
    expect(muster(repo.dir, [...QUICK, '--base', 'trunk']).stderr).toContain('git remote set-head');
    expect(cli.calls()).toEqual([]);
  });
});

describe('--budget', () => {
  it('stops at a number of jobs over all resumptions, and a larger one repeats none', () => {
    const cli = agentCli({ 'principal-1': { findings: [INJECTION] } });
    const repo = configured(cli.config);
    for (const _ of ['first', 'again']) {
      expect(muster(repo.dir, [...QUICK, '--budget', '2'])).toMatchObject({
        code: 3,
        json: { run: 'r1', status: 'running', stopped: 'budget', pending: [expect.any(String)] },
      });
      expect(cli.calls()).toHaveLength(2);
    }
    expect(muster(repo.dir, [...QUICK, '--budget', '3']).json).toMatchObject({
      run: 'r1',
      verdict: 'BLOCK',
      failed: [],
    });
    expect(cli.calls()).toHaveLength(3);
  });

  it('with --conclude reports what was found, as INCOMPLETE', () => {
    const cli = agentCli({ other: { findings: [{ ...SKIPPED_ITEM, severity: 'medium' }] } });
    const repo = configured(cli.config);
    expect(muster(repo.dir, [...QUICK, '--budget', '1usd']).stderr).toContain('reports no cost');
    const { code, json } = muster(repo.dir, [...QUICK, '--budget', '1', '--conclude', '--fail-on', 'critical']);
    expect(json).toMatchObject({ verdict: 'INCOMPLETE', findings: [{ line: 9 }] });
    expect(json.failed.map(({ reason }) => reason)).toEqual(Array(2).fill('not started: the budget of 1 job is spent'));
    expect(code).toBe(1);
  });

  it('is not needed by --conclude, which then starts no further job', () => {
    const cli = agentCli({ other: { findings: [{ ...SKIPPED_ITEM, severity: 'medium' }] } });
    const repo = configured(cli.config);
    expect(muster(repo.dir, [...QUICK, '--budget', '1']).code).toBe(3);
    const { json } = muster(repo.dir, [...QUICK, '--conclude']);
    expect(json).toMatchObject({ run: 'r1', verdict: 'INCOMPLETE', findings: [{ line: 9 }], failed: { length: 2 } });
    expect(cli.calls()).toHaveLength(1);
  });

  it('reads jobs and costs, and nothing else', () => {
    expect(parseBudget(['20 jobs', '2.50USD'])).toEqual({ jobs: 20, usd: 2.5 });
    expect(parseBudget(['$.5'])).toEqual({ usd: 0.5 });
    for (const bad of ['', '0', '2.5', '-1', '0usd', '5eur'])
      expect(() => parseBudget([bad])).toThrow('a number of jobs');
  });
});

describe('--fail-on and --write', () => {
  it('sets the exit status, and writes each format, also where the last review stands', () => {
    const repo = shop();
    driveRun(repo, 'review --quick --team principal:1', () => ({ findings: [SKIPPED_ITEM] }));
    const file = join(tempDir(), 'new', 'out.sarif');
    const again = ['review', '--quick', '--team', 'principal:1'];
    expect(muster(repo.dir, [...again, '--fail-on', 'critical', '--write', `sarif=${file}`]).code).toBe(0);
    expect(JSON.parse(readFileSync(file, 'utf8')).runs[0].results).toHaveLength(1);
    expect(muster(repo.dir, ['show', '--fail-on', 'High']).code).toBe(1);
    expect(muster(makeRepo().dir, [...again, '--fail-on', 'hihg']).stderr).toContain(
      'critical, high, medium, low, never',
    );
  });

  it.each([
    [{}, ['high', 'medium', 'low']],
    [{ severity: 'critical' }, ['critical', 'high', 'medium', 'low']],
    [{ class: 'should-fix' }, ['low']],
    [{ status: 'unverified' }, ['low']],
    [{ status: 'deferred' }, ['high', 'medium', 'low']],
    [{ class: 'pre-existing' }, []],
    [{ status: 'dismissed' }, []],
    [{ confidence: 50 }, []],
  ])('counts a high blocking finding with %o at %o', (change, levels) => {
    const finding = { severity: 'high', class: 'blocking', status: 'open', confidence: 90, ...change };
    expect(['critical', 'high', 'medium', 'low', 'never'].filter((level) => reaches(finding, level))).toEqual(levels);
  });
});
