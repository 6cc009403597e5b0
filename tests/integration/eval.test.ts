import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'smol-toml';
import { describe, expect, it } from 'vitest';
import { filesAt, readCase } from '../../src/eval/case-file.ts';
import { readGolden } from '../../src/eval/martian.ts';
import { score, totalOf } from '../../src/eval/score.ts';
import { agentCli } from '../support/agent-cli.ts';
import { ROOT } from '../support/claude.ts';
import { muster } from '../support/cli.ts';
import { startGitHub } from '../support/github.ts';
import { makeRepo, repoAt, tempDir } from '../support/repo.ts';
import { INJECTION, ORDERS, SKIPPED_ITEM, shop } from '../support/shop.ts';

const known = ({ path, quote, title }, mentions) => ({
  summary: title,
  severity: 'high',
  mentions,
  places: [{ path, quote }],
});
const CLEAN = { message: 'Add orders', base: { 'src/db.js': '' }, change: { 'src/orders.js': ORDERS } };
const FLAWED = { ...CLEAN, defects: [known(INJECTION, ['SQL']), known(SKIPPED_ITEM, ['first'])] };

const folderOf = (files) => repoAt(tempDir()).write(files).dir;
const withRunner = (cli) => makeRepo({ '.muster/config.toml': cli.config.replace('default', 'reviewer') });

describe('muster eval', () => {
  it('scores Muster beside the plain prompt, keeps the labels from both, and repeats no kept review', () => {
    const cli = agentCli({
      'principal-1': { findings: [INJECTION, SKIPPED_ITEM] },
      baseline: {
        findings: [INJECTION, { ...SKIPPED_ITEM, title: 'Prefer reduce', why: 'Shorter.', severity: 'low' }],
      },
    });
    const cases = folderOf({ 'flawed.toml': stringify(FLAWED), 'sound.toml': stringify(CLEAN) });
    const repo = withRunner(cli);
    const args = ['eval', cases, '--quick', '--team', 'principal:1', '--keep', tempDir()];
    const { code, json } = muster(repo.dir, [...args, '--json']);
    expect(code).toBe(0);
    expect(json.muster).toMatchObject({ precision: 0.5, recall: 1, f1: 2 / 3, falseAlarms: 2, jobs: 2, tokens: null });
    expect(json.baseline).toMatchObject({ precision: 0.25, recall: 0.5, f1: 1 / 3, cleanCasesFlagged: 1 });
    expect(json.cases[0].baseline.missed).toEqual([SKIPPED_ITEM.title]);
    expect(cli.heard('baseline')).toContain('Review this diff.');
    expect(cli.heard('principal-1') + cli.heard('baseline')).not.toMatch(/skips the first item|\.muster\/config/);

    const { stdout } = muster(repo.dir, [...args, '--severity', 'medium']);
    expect(stdout).toMatch(/^precision +0\.50 \(2\/4\) +0\.50 \(1\/2\)$/m);
    expect(cli.calls()).toHaveLength(4);
    expect(repo.git('status', '--porcelain', '--ignored')).toBe('');
  });

  it("reviews the changes of Martian's golden comments, and writes what its judge reads", () => {
    const source = shop();
    const github = startGitHub(source);
    github.openPull();
    const site = `https://github.localhost/${github.repository}`;
    const urls = [`${site}/pull/1`, `${site}/commit/${source.git('rev-parse', 'HEAD')}`, `${site}/pull/9`];
    const comments = [{ comment: 'The golden words.', severity: 'High' }];
    const golden = folderOf({
      'shop.json': JSON.stringify(urls.map((url) => ({ pr_title: 'Orders', url, comments }))),
    });
    writeFileSync(join(github.env.HOME, '.gitconfig'), `[url "${github.bare.dir}"]\ninsteadOf = ${site}.git\n`);
    const cli = agentCli({ 'principal-1': { findings: [INJECTION] } });
    const out = tempDir();
    const args = ['eval', golden, '--martian', out, '--quick', '--team', 'principal:1', '--json'];
    const { code, json } = muster(withRunner(cli).dir, args, { env: github.env });
    expect([code, json]).toMatchObject([1, { reviewed: 2, problems: [{ url: urls[2] }] }]);
    const read = (name) => JSON.parse(readFileSync(join(out, name), 'utf8'));
    const candidates = { muster: [{ text: `${INJECTION.title}: ${INJECTION.why}`, path: 'src/orders.js', line: 4 }] };
    expect(read('candidates.json')).toEqual({ [urls[0]]: candidates, [urls[1]]: candidates });
    expect(read('benchmark_data.json')[urls[0]]).toMatchObject({
      golden_comments: comments,
      reviews: [{ tool: 'muster' }],
    });
    expect(cli.heard('principal-1')).not.toContain('golden words');
    const stopped = muster(withRunner({ config: '[runner.commands]\ndefault = ["no-such-agent"]' }).dir, args, {
      env: { ...github.env, TMPDIR: tempDir() },
    });
    expect(stopped).toMatchObject({ code: 2, stderr: expect.stringContaining('Add --keep') });
    expect(Object.keys(read('candidates.json'))).toHaveLength(2);
    expect(() => readGolden(join(folderOf({ 'a.json': '[{"url":1}]' }), 'a.json'))).toThrow('not a list of golden');
  });
});

describe('cases', () => {
  it('that ship are at least twenty, five of them clean', () => {
    const cases = filesAt(join(ROOT, 'eval', 'cases'), '.toml').map(readCase);
    expect(cases.length).toBeGreaterThanOrEqual(20);
    expect(cases.filter(({ defects }) => defects.length === 0).length).toBeGreaterThanOrEqual(5);
    expect(cases.flatMap(({ defects }) => defects).filter(({ mentions }) => mentions.length === 0)).toEqual([]);
  });

  it.each([
    [{ ...CLEAN, defect: FLAWED.defects }, 'Did you mean "defects"?'],
    [{ ...CLEAN, defects: [known({ ...INJECTION, quote: 'export function' }, [])] }, 'stands 2 times'],
    [{ ...CLEAN, change: { '../out.js': '' } }, 'not a path in a project'],
    [{ ...CLEAN, base: { '.git/hooks/post-commit': '' } }, 'not a path in a project'],
    [{ ...CLEAN, change: CLEAN.base }, 'changes nothing'],
  ])('are refused with the cause (%#)', (data, message) => {
    expect(() => readCase(join(folderOf({ 'a.toml': stringify(data) }), 'a.toml'))).toThrow(message);
  });
});

describe('scoring', () => {
  const at = (line) => [{ path: 'a', line, endLine: line }];
  const defect = (line, ...mentions) => ({ summary: `${line}`, places: at(line), mentions });
  const remark = (line, title) => ({ title, why: '', places: at(line) });
  const scored = (defects, remarks) => score(defects, { remarks, complete: true, jobs: 1, usage: null, seconds: 0 });

  it('needs both the place and the words, and counts a repeat against precision', () => {
    const remarks = [remark(14, 'race'), remark(10, 'naming'), remark(13, 'A Race'), remark(10, 'race')];
    expect(scored([defect(10, 'race')], remarks)).toMatchObject({
      found: [{ remark: remarks[2] }],
      unmatched: { length: 3 },
    });
  });

  it('finds the best pairing in any order', () => {
    const defects = [defect(10, 'race', 'lock'), defect(11, 'lock')];
    const remarks = [remark(10, 'lock'), remark(10, 'race')];
    for (const order of [remarks, remarks.toReversed()]) expect(scored(defects, order).missed).toEqual([]);
  });

  it('gives no figure where there is nothing to divide by', () => {
    expect(totalOf([scored([], [])])).toMatchObject({ precision: null, recall: null, f1: null, cleanCases: 1 });
  });
});
