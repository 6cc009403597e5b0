import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FORMATS, formatNamed, renderFormat, writeFormat } from '../../src/report/formats.ts';
import { seeded } from '../support/random.ts';
import { tempDir } from '../support/repo.ts';
import { busyResult, finding, reviewResult } from '../support/review-result.ts';
import { schemaErrors } from '../support/sarif.ts';

const render = (format, ...results) =>
  renderFormat({ facts: {}, reviews: results.map((result) => ({ result, report: 'r.md' })), closing: '' }, format);
const sarif = (...results) => JSON.parse(render('sarif', ...results));

test('a busy review is valid SARIF, with levels, rules, a fix and a suppression', () => {
  const log = sarif(busyResult());
  expect(schemaErrors(log)).toEqual([]);
  const [{ results, tool, invocations }] = log.runs;
  const byId = Object.fromEntries(results.map((result) => [result.properties.id, result]));
  expect(Object.keys(byId).sort()).toEqual(['f1', 'f2', 'f3', 'f4', 'f5', 'f6', 'f9']);
  expect([byId.f1.level, byId.f3.level, byId.f4.level]).toEqual(['error', 'warning', 'note']);
  expect(results.flatMap((result) => result.suppressions ?? [])).toEqual([
    { kind: 'external', status: 'accepted', justification: 'Wanted during the rollout.' },
  ]);
  expect(byId.f1.fixes[0].artifactChanges[0].replacements[0].insertedContent.text).toContain('$1');
  for (const { ruleId, ruleIndex } of results) expect(tool.driver.rules[ruleIndex].id).toBe(ruleId);
  expect(tool.driver.rules[byId.f1.ruleIndex].properties['security-severity']).toBe('9.5');
  expect(new Set(results.map((result) => result.partialFingerprints.primaryLocationLineHash)).size).toBe(7);
  expect(invocations[0].executionSuccessful).toBe(false);

  byId.f1.level = 'fatal';
  expect(schemaErrors(log)).toHaveLength(1);
});

test("a security finding keeps its rule when an earlier round's shard reported it", () => {
  const ruleOf = (reviewer) =>
    sarif(reviewResult({ findings: [finding({ reviewers: [reviewer] })] })).runs[0].tool.driver.rules[0];
  expect(ruleOf('s2-security-1')).toEqual(ruleOf('security-1'));
  expect(ruleOf('s2-security-1').id).toBe('security/high');
});

test('no review and several reviews are valid SARIF, each run in its own category', () => {
  const other = reviewResult({ target: { ...reviewResult().target, branch: 'other' } });
  expect(schemaErrors(sarif())).toEqual([]);
  expect(sarif().runs[0].results).toEqual([]);
  const log = sarif(busyResult(), other);
  expect(schemaErrors(log)).toEqual([]);
  expect(log.runs.map((run) => run.automationDetails.id)).toEqual(['muster/feature/refunds/', 'muster/other/']);
});

test('a fingerprint survives moved lines, rewording and a new id, but not other code', () => {
  const print = (changes) =>
    sarif(reviewResult({ findings: [finding(changes)] })).runs[0].results[0].partialFingerprints;
  expect(print({ id: 'f40', line: 90, title: 'Other words', reviewers: ['security-1'] })).toEqual(print({}));
  expect(print({ quote: 'other();' })).not.toEqual(print({}));
});

test('no path or text breaks SARIF or starts a workflow command', () => {
  const pieces = ['a', ' ', '%', '%0A', '\n', '\r', '::error::', ',', ':', '#', '?', 'é', '😀', '[', '\\'];
  for (let seed = 0; seed < 100; seed++) {
    const random = seeded(seed);
    const text = () => Array.from({ length: 6 }, () => random.pick(pieces)).join('');
    const path = `src/${text()}`;
    const result = reviewResult({
      findings: [finding({ path, title: text(), why: text(), side: random.pick(['old', 'new']) })],
    });
    const log = sarif(result);
    expect(schemaErrors(log)).toEqual([]);
    expect(decodeURIComponent(log.runs[0].results[0].locations[0].physicalLocation.artifactLocation.uri)).toBe(path);
    const lines = render('github', result).split(/[\r\n]/);
    expect(lines).toHaveLength(2);
    expect(lines[0]).toMatch(/^::error file=[^,:]+(,line=12,endLine=12)?,title=[^,:]+::/);
  }
});

test('an annotation escapes its properties and its message', () => {
  const result = reviewResult({
    findings: [finding({ path: 'a,b.ts', title: 'Bad', why: '100%\nsure', fix: 'Go: now' })],
  });
  expect(render('github', result).split('\n')[0]).toBe(
    '::error file=a%2Cb.ts,line=12,endLine=12,title=f1%3A Bad::100%25%0Asure%0A%0AFix: Go: now',
  );
});

test('a format is named in any case, and written beside the report', () => {
  expect(formatNamed('SARIF')).toBe('sarif');
  expect(() => formatNamed('xml')).toThrow(/"xml".*sarif, json, markdown, github/);
  const folder = tempDir();
  for (const format of FORMATS)
    expect(readFileSync(writeFormat(folder, busyResult(), format), 'utf8')).toContain('A retry refunds twice');
});
