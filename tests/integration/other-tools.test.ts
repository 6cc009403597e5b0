import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runLinters } from '../../src/workflows/review/linters.ts';
import { ROOT } from '../support/claude.ts';
import { muster } from '../support/cli.ts';
import { driveToEnd, withEngine } from '../support/drive.ts';
import { cleanEnv, makeRepo, repoAt, tempDir } from '../support/repo.ts';
import { sarifLog, sarifResult, schemaErrors } from '../support/sarif.ts';

const BIOME = join(ROOT, 'tests/node_modules/.bin/biome');
const OLD = 'export const old = (a) => a == 1;\n';

function project(linters = {}) {
  const config = Object.entries(linters).map(
    ([name, command]) =>
      `[[review.linters]]\nname = "${name}"\ncommand = ${JSON.stringify(command)}\ntimeout_seconds = ${name === 'slow' ? 1 : 60}\n`,
  );
  return makeRepo({ '.muster/config.toml': config.join('\n'), 'src/a b.js': OLD })
    .branch('work')
    .commit({ 'src/a b.js': `${OLD}export const added = (b) => b == 2;\n` });
}

function saved(text) {
  const file = join(tempDir(), 'saved.sarif');
  writeFileSync(file, text);
  return file;
}

function expectBiomeFinding({ result, jobs }) {
  expect(result.warnings).toEqual([]);
  expect(result.verdict).toBe('APPROVED_WITH_COMMENTS');
  expect(result.findings).toMatchObject([
    { path: 'src/a b.js', line: 2, quote: 'export const added = (b) => b == 2;', reviewers: ['check:biome'] },
  ]);
  expect(jobs.length).toBeGreaterThan(0);
  for (const { text } of jobs) expect(text).toContain(`src/a b.js:2 ${result.findings[0].title}`);
}

test("Biome's SARIF joins through --sarif, and reviewers are told of it", async () => {
  const repo = project();
  const { stdout } = spawnSync(BIOME, ['lint', '--reporter=sarif'], { cwd: repo.dir, env: cleanEnv() });
  const run = await driveToEnd(repo, `review --quick --sarif ${saved(stdout)}`);
  expect(run.commands).toEqual([]);
  expectBiomeFinding(run);
});

test.each([
  ['on its output, after a banner', `echo '> lint'; ${BIOME} lint --reporter=sarif`],
  ['in the named file', `${BIOME} lint --reporter=sarif > "$MUSTER_SARIF"; echo done`],
])('Biome runs as a linter, with its SARIF %s', async (_, command) => {
  const run = await driveToEnd(project({ biome: command }), 'review --quick');
  expect(run.commands).toHaveLength(1);
  expectBiomeFinding(run);
});

test('each linter that fails is a warning, and the rest still count', async () => {
  const repo = project({
    missing: 'echo not installed >&2; exit 127',
    junk: 'echo all good',
    slow: 'sleep 300',
    hollow: `cat ${saved(JSON.stringify(sarifLog([])))}; exit 2`,
    sound: `cat ${saved(JSON.stringify(sarifLog([sarifResult('src/a b.js', 2)])))}; exit 1`,
  });
  const { result, commands } = await driveToEnd(repo, 'review --quick');
  expect(commands).toHaveLength(1);
  expect(result.findings).toMatchObject([{ reviewers: ['check:sound'] }]);
  expect(result.warnings).toEqual(
    [/missing.*127.*not installed/, /junk.*not JSON/, /slow.*1 s/, /hollow.*status 2/].map((words) =>
      expect.stringMatching(words),
    ),
  );
});

test('linters do not run on files other than the reviewed ones, nor for a pull request', async () => {
  const repo = project({ mark: 'touch ran' }).write({ 'src/a b.js': 'later();\n' });
  const { result, step } = await driveToEnd(repo, `review --quick ${repo.git('rev-parse', 'HEAD')}`);
  expect(result.warnings).toEqual([expect.stringMatching(/skipped.*a b\.js.*--sarif/)]);
  expect(() => repo.read('ran')).toThrow();

  const config = { review: { linters: [{ name: 'mark', command: 'touch ran' }] } };
  const target = { ...result.target, pull: { number: 1 } };
  const flow = { run: step.run, exec: () => expect.unreachable() };
  expect(runLinters(flow, { config, target }).warnings).toEqual([expect.stringMatching(/pull request.*--sarif/)]);
});

test('--format prints only that format: for nothing to review, for a review, and for nothing new', async () => {
  const empty = muster(makeRepo({ 'a.js': OLD }).dir, ['review', '--format', 'SARIF']);
  expect([empty.code, schemaErrors(empty.json), empty.json.runs[0].results]).toEqual([0, [], []]);

  const repo = project();
  await driveToEnd(repo, `review --quick --sarif ${saved(JSON.stringify(sarifLog([sarifResult('src/a b.js', 2)])))}`);
  const shown = muster(repo.dir, ['show', '--format', 'sarif']).json;
  expect(schemaErrors(shown)).toEqual([]);
  expect(shown.runs[0].results).toHaveLength(1);
  expect(muster(repo.dir, ['review', '--quick', '--format', 'sarif']).json).toEqual(shown);
  expect(muster(repo.dir, ['show', '--format', 'json']).stdout).toBe(muster(repo.dir, ['show', '--json']).stdout);
  expect(muster(repo.dir, ['review', '--full', '--format', 'xml'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('"xml"'),
  });
});

test('a run of several worktrees shows its worst verdict as it stands now', async () => {
  const repo = makeRepo({ 'a.js': OLD });
  for (const [branch, code] of [
    ['focused', 'it.only("x", run);\n'],
    ['clean', 'fine();\n'],
  ]) {
    const dir = join(tempDir(), branch);
    repo.git('worktree', 'add', '-q', '-b', branch, dir);
    repoAt(dir).commit({ 'a.test.js': code });
  }
  const { step } = await driveToEnd(repo, 'review --quick --all');
  const { json } = muster(repo.dir, ['show', step.run, '--json']);
  expect(json).toMatchObject({ verdict: 'CHANGES_REQUESTED', findings: [{ branch: 'focused' }] });
  expect(json.reviews.map(({ branch, verdict }) => `${branch} ${verdict}`).sort()).toEqual([
    'clean APPROVED',
    'focused CHANGES_REQUESTED',
  ]);
  expect(muster(repo.dir, ['show', step.run]).stdout.slice(-step.summary.length - 1)).toBe(`${step.summary}\n`);

  withEngine(repo, ({ store }) =>
    store.findings.save('focused', { ...store.findings.onBranch('focused')[0], status: 'dismissed' }),
  );
  expect(muster(repo.dir, ['show', step.run, '--json']).json.verdict).toBe('APPROVED');
});

test("a tool's finding closes when the tool no longer reports it, and is put to reviewers when it did not run", async () => {
  const repo = project();
  const lint = () => saved(spawnSync(BIOME, ['lint', '--reporter=sarif'], { cwd: repo.dir, env: cleanEnv() }).stdout);
  await driveToEnd(repo, `review --quick --sarif ${lint()}`);
  repo.commit({ 'src/a b.js': `${OLD}export const added = (b) => b == 3;\n` });
  const without = await driveToEnd(repo, 'review --quick');
  expect(without.result.findings).toMatchObject([{ id: 'f1', status: 'open' }]);
  expect(without.jobs[0].text).toContain('### f1');
  repo.commit({ 'src/a b.js': `${OLD}export const added = (b) => b === 3;\n` });
  const again = await driveToEnd(repo, `review --quick --sarif ${lint()}`);
  expect(again.result.findings).toMatchObject([{ id: 'f1', status: 'fixed' }]);
});
