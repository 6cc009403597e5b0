import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { driveRun, startRun, withEngine } from '../support/drive.ts';
import { makeRepo } from '../support/repo.ts';

const PATHS = ['gone.ts', 'logo.png', 'package-lock.json', 'src/log.ts', 'src/moved.ts', 'src/pay.ts', 'src/web.ts'];

function changed() {
  return makeRepo({ 'gone.ts': 'export const gone = 0;\n', 'src/old.ts': 'export const kept = 1;\n', 'src/job.ts': '' })
    .branch('feature')
    .commit({
      'gone.ts': null,
      'src/old.ts': null,
      'src/moved.ts': 'export const kept = 1;\n',
      'src/web.ts': "import './pay.ts';\n",
      'src/pay.ts': 'export function pay() {}\n',
      'src/log.ts': 'console.log();\n',
      'logo.png': Buffer.from([0, 1, 2]),
      'package-lock.json': '{}\n',
    });
}

const latest = (repo) => withEngine(repo, ({ store }) => store.maps.latestOn('feature').result);
const pathsOf = ({ files }) => files.map(({ path }) => path).sort();

test('the architect breaks a tie, agreed links are trusted, and the cautious rating stands', () => {
  const repo = changed();
  const link = { from: 'src/job.ts', to: 'src/pay.ts', label: 'calls' };
  const replies = {
    architect: {
      summary: 'Seems to add payment.',
      sections: [
        { name: 'Paying', narrative: 'Start at the web.', from: ['S1'] },
        { name: 'Logging', narrative: 'Apart.', files: ['./src/log.ts', 'src/moved.ts'] },
      ],
      requirements: ['Takes payment.'],
    },
    'analyst-1': { files: [{ path: 'src/log.ts', section: 'S1', note: 'Logs it.' }], edges: [link] },
    'analyst-2': { files: [{ path: 'src/pay.ts' }], edges: [link, { ...link, to: 'src/log.ts' }] },
    ties: { choices: [{ path: 'src/log.ts', section: 'S1' }] },
    'mapper-1': { ratings: [{ id: 'R1', coverage: 'full', paths: ['src/pay.ts'], note: 'It does.' }] },
    'mapper-2': { ratings: [{ id: 'R1', coverage: 'partial', note: 'The body is empty.' }] },
  };
  const { run } = startRun(repo, 'map --requirements payment');
  const { step, jobs } = driveRun(repo, 'map', ({ name }) => replies[name]);
  expect(step).toMatchObject({ step: 'done', run, verdict: null });
  expect(jobs.map(({ name }) => name)).toEqual(Object.keys(replies));
  const map = latest(repo);
  expect(pathsOf(map)).toEqual(PATHS);
  expect(map.files.find(({ path }) => path === 'src/log.ts')).toMatchObject({
    section: 'Paying',
    dissent: ['Logging'],
    note: 'Logs it.',
  });
  expect(map.edges.map(({ confidence }) => confidence)).toEqual(['computed', 'high', 'low']);
  expect(map.requirements).toMatchObject([{ coverage: 'partial', disputed: true, paths: ['src/pay.ts'] }]);
});

test('a map is whole when every agent fails', () => {
  const repo = changed();
  expect(() => startRun(repo, 'map --analysts 11')).toThrow('from 1 to 10');
  driveRun(repo, 'map --analysts 1 --mappers 1 --requirements payment', () => ({
    sections: 7,
    files: [{ path: 'no.ts' }],
  }));
  const map = latest(repo);
  expect(pathsOf(map)).toEqual(PATHS);
  expect(map.failed.map(({ job }) => job)).toEqual(['architect', 'analyst-1', 'mapper-1']);
  expect(map.requirements).toMatchObject([{ text: 'payment', coverage: 'none' }]);
});

test('a tick in map.md survives the next map unless its file changed', () => {
  const repo = changed();
  const { step, jobs } = driveRun(repo, 'map --no-agents');
  expect(jobs).toEqual([]);
  writeFileSync(step.report, readFileSync(step.report, 'utf8').replaceAll('[ ]', '[x]'));
  driveRun(repo.write({ 'src/pay.ts': 'export const pay = 2;\n' }), 'map --no-agents');
  const map = latest(repo);
  expect(map.number).toBe(2);
  expect(withEngine(repo, ({ store }) => store.maps.ticked(map)).sort()).toEqual(
    PATHS.filter((path) => path !== 'src/pay.ts'),
  );
});

test('a brief spends its room on the larger changes to core files, and names the files that did not fit', () => {
  const lines = (amount) => 'export const value = "a line of some forty letters";\n'.repeat(amount);
  const small = Array.from({ length: 300 }, (_, at) => [`src/a${at}.ts`, `${lines(3)}// ${at}\n`]);
  const repo = makeRepo({ 'README.md': '' })
    .branch('feature')
    .commit({ ...Object.fromEntries(small), 'src/huge.ts': lines(700), 'src/z-core.ts': lines(100) });
  const brief = readFileSync(startRun(repo, 'map').jobs[0].brief, 'utf8');
  const [shown, unshown] = brief.split('### Files that did not fit here');
  expect(shown).toContain('### "src/z-core.ts"');
  expect(shown).not.toContain('### "src/huge.ts"');
  expect(unshown).toContain('src/huge.ts');
  expect(brief).not.toContain('`requirements`');
});
