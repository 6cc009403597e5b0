import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { diffFiles } from '../../src/git/diff.ts';
import { markLeftOut } from '../../src/git/left-out.ts';
import { Repository } from '../../src/git/repository.ts';
import { resolveTarget } from '../../src/git/target.ts';
import { sarifClaims } from '../../src/workflows/review/tool-claims.ts';
import { makeRepo, tempDir } from '../support/repo.ts';
import { sarifLog, sarifResult } from '../support/sarif.ts';

const TOKEN = `ghp_${'a1B2c3D4e5F6'.repeat(3)}`;
const PAY = 'src/päy now.js';
const ENCODED = 'src/p%C3%A4y%20now.js';
let dir;
let readBytes;

beforeAll(() => {
  ({ dir } = makeRepo({ [PAY]: 'one();\ntwo();\nthree();\n', 'lib/index.js': 'old();\n' })
    .branch('work')
    .commit({
      [PAY]: 'one();\nchanged();\nthree();\n',
      'index.js': `use("${TOKEN}");\n`,
      'package-lock.json': '{}\n',
    }));
  const repo = Repository.open(dir);
  const target = resolveTarget(repo, {}, ['main']);
  const change = diffFiles(repo, target.base, target.head, []);
  markLeftOut(repo, target, change, []);
  const file = join(tempDir(), 'scan.sarif');
  readBytes = (bytes) => {
    writeFileSync(file, bytes);
    return sarifClaims(repo, target, change, [file]);
  };
});

const read = (results, run?) => readBytes(JSON.stringify(sarifLog(results, run)));
const places = ({ claims }) => claims.map(({ path, line }) => `${path}:${line}`);

test('a file is found however a tool names it', () => {
  const run = {
    originalUriBaseIds: { ROOT: { uri: 'file:///C:/ci/shop/' }, SRC: { uri: 'src/', uriBaseId: 'ROOT' } },
    artifacts: [{ location: { uri: 'other.js' } }, { location: { uri: ENCODED } }],
  };
  for (const uri of [
    PAY,
    PAY.normalize('NFD'),
    `./${ENCODED}`,
    `${dir}/${PAY}`,
    `file://${dir}/${ENCODED}`,
    `file:/home/runner/work/shop/shop/${ENCODED}`,
    'D:\\a\\shop\\src\\päy now.js',
    'päy now.js',
    { uri: ENCODED, uriBaseId: '%SRCROOT%' },
    { uri: 'p%C3%A4y%20now.js', uriBaseId: 'SRC' },
    { index: 1 },
  ]) {
    expect(read([sarifResult(uri, 2)], run), JSON.stringify(uri)).toMatchObject({
      claims: [{ path: PAY, line: 2, quote: 'changed();', reviewer: 'check:scan-it', anchored: true }],
      warnings: [],
    });
  }
});

test('a namesake in another folder is not taken for the changed file', () => {
  for (const uri of ['/ci/lib/index.js', '/ci/node_modules/x/index.js', `${dir}/dist/index.js`])
    expect(places(read([sarifResult(uri, 1)]))).toEqual([]);
  const found = read([`/ci/${ENCODED}`, '/ci/lib/index.js', '/opt/x/index.js'].map((uri) => sarifResult(uri, 1)));
  expect(found).toEqual({
    claims: [],
    warnings: [expect.stringContaining('/opt/x/index.js')],
    finished: ['check:scan-it'],
  });
});

test('only changed lines of reviewable files join, and what has no place is counted', () => {
  const found = read([
    sarifResult(PAY, 1),
    sarifResult(PAY, { startLine: 1, endLine: 2, endColumn: 1 }),
    sarifResult('package-lock.json', 1),
    sarifResult(PAY, undefined),
    sarifResult(PAY, 99),
    sarifResult(PAY, 2, { locations: [] }),
    sarifResult('index.js', undefined),
  ]);
  expect(places(found)).toEqual(['index.js:1']);
  expect(found.warnings).toEqual(
    ['no location', 'no line', 'past the end'].map((words) => expect.stringContaining(words)),
  );
  for (const region of [{ startLine: 1, endLine: 3 }, { charOffset: 8 }, { byteOffset: 7 }])
    expect(places(read([sarifResult(PAY, region)]))).toEqual([`${PAY}:2`]);
});

test('passed, absent and suppressed results stay out, unless the suppression was rejected', () => {
  const quiet = [{ kind: 'pass' }, { baselineState: 'absent' }, { suppressions: [{ kind: 'inSource' }] }];
  expect(read(quiet.map((changes) => sarifResult(PAY, 2, changes)))).toEqual({
    claims: [],
    warnings: [],
    finished: ['check:scan-it'],
  });
  for (const suppressions of [[], null, [{ status: 'rejected' }]])
    expect(read([sarifResult(PAY, 2, { suppressions })]).claims).toHaveLength(1);
});

test('words and weight come from the rule, wherever that is kept', () => {
  const injection = {
    id: 'sql',
    messageStrings: { default: { text: '{0} reaches {{query}} from [user input](1).' } },
    properties: { 'security-severity': '8.8' },
  };
  const driver = { name: 'Scan', rules: [{ id: 'R1', defaultConfiguration: { level: 'error' } }] };
  const first = (changes) =>
    read([sarifResult(PAY, 2, changes)], { tool: { driver, extensions: [{ rules: [injection] }] } }).claims[0];
  const message = { id: 'default', arguments: ['id'] };
  expect(first({ ruleId: undefined, rule: { index: 0, toolComponent: { index: 0 } }, message })).toMatchObject({
    title: 'id reaches {query} from user input',
    severity: 'high',
  });
  const cases = [
    { ruleId: 'sql' },
    { ruleId: null, ruleIndex: 0 },
    { level: 'warning' },
    { properties: { 'security-severity': 9.8 } },
  ];
  expect(cases.map((changes) => first(changes).severity)).toEqual(['high', 'medium', 'low', 'critical']);
});

test('a secret is masked in the quote and in the message', () => {
  const found = read([sarifResult('index.js', 1, { message: { text: `Found ${TOKEN}` } })]);
  expect(found.claims).toHaveLength(1);
  expect(JSON.stringify(found)).not.toContain(TOKEN);
});

test('several runs are read, in any usual encoding', () => {
  const runs = [sarifResult(PAY, 2), sarifResult('index.js', 1)].flatMap((result) => sarifLog([result]).runs);
  const text = `\ufeff${JSON.stringify({ version: '2.1.0', runs }, null, 2).replaceAll('\n', '\r\n')}`;
  for (const bytes of [Buffer.from(text), Buffer.from(text, 'utf16le'), Buffer.from(text, 'utf16le').swap16()])
    expect(places(readBytes(bytes))).toEqual([`${PAY}:2`, 'index.js:1']);
});

test('a flood keeps the gravest results, and a failed analysis is told', () => {
  const many = Array.from({ length: 600 }, (_, at) =>
    sarifResult(PAY, 2, { ruleId: `R${at}`, level: at === 599 ? 'error' : 'note' }),
  );
  const { claims, warnings } = read(many, { invocations: [{ executionSuccessful: false }] });
  expect([claims.length, claims[0].severity]).toEqual([500, 'medium']);
  expect(warnings).toEqual([expect.stringContaining('did not finish'), expect.stringContaining('600 results')]);
});

test('a bad file is refused with its cause', () => {
  for (const [bytes, cause] of [
    ['', /scan\.sarif is empty/],
    ['{"runs": [', /is not JSON/],
    ['null', /no "runs"/],
    ['{"version":"1.0.0","runs":[]}', /is SARIF 1\.0\.0/],
    ['['.repeat(101), /100 levels/],
    [JSON.stringify(sarifLog([sarifResult(PAY, { startLine: 'two' })])), /results\[0\].*startLine/],
    [Buffer.alloc(64 * 1024 * 1024 + 1), /over 64 MB/],
  ])
    expect(() => readBytes(bytes)).toThrow(
      expect.objectContaining({ name: 'MusterError', message: expect.stringMatching(cause) }),
    );
});
