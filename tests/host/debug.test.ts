import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { BROKEN, brokenShop, MENDED } from '../support/broken-shop.ts';
import { converse } from '../support/converse.ts';
import { CAUSE, debugReply, FAILING_TEST, REPRODUCTION, SYMPTOM } from '../support/debug.ts';
import { latestText, scriptedModel } from '../support/script.ts';
import { scrutinyReport } from '../support/scrutiny.ts';

const TOTAL = 'src/total.js';

function fixReply({ name, text }) {
  if (name.includes('coder-')) {
    // It knows the test only from its brief.
    const write = {
      [TOTAL]: MENDED[TOTAL],
      ...(text.includes(FAILING_TEST.trim()) && { [REPRODUCTION]: FAILING_TEST }),
    };
    return { write, summary: 'The loop starts at the first item.', tests: [REPRODUCTION] };
  }
  if (name.endsWith('scrutinizer')) return scrutinyReport();
  if (!name.includes('aligner-')) return { summary: 'Nothing needed simplifying.' };
  const evidence = { path: TOTAL, line: 3, quote: 'for (let i = 0;' };
  return { criteria: [1, 2].map((criterion) => ({ criterion, rating: 'met', why: 'It does.', evidence })) };
}

it('reproduces a bug on main, finds its cause, and after a yes commits the fix, its test and the pitfall', {
  tags: ['slow'],
  timeout: 280_000,
}, async () => {
  const files = { '.muster/config.toml': '[gates]\ntest = "node --test"\n', '.gitignore': '.claude/\n' };
  const repo = brokenShop({ files });
  repo.git('checkout', '-B', 'main');
  const read = (path) => readFileSync(join(repo.dir, path), 'utf8');
  let heard = '';
  const agent = (job) => {
    if (job.name === 'investigator-h1' && job.turn === 0) {
      return [
        { tool: 'Bash', input: { command: `node --test ${REPRODUCTION}` } },
        { tool: 'Write', input: { file_path: join(repo.dir, 'src/probe.js'), content: '' } },
      ];
    }
    if (job.name === 'investigator-h1') heard = job.heard;
    return debugReply(job) ?? fixReply(job);
  };
  const main = (step, request) => {
    if (step?.step === 'ask') return [step.question];
    if (step || !/^yes$/m.test(latestText(request))) return undefined;
    return [{ tool: 'Bash', input: { command: 'muster answer r1 yes --json' } }];
  };

  const model = scriptedModel({ agent, main });
  await converse({ cwd: repo.dir, model }, async (say) => {
    expect((await say(`/muster:debug ${SYMPTOM}`)).result).toContain(`${CAUSE} (${TOTAL}:3)\nConfidence: high.`);
    expect(heard).toContain('0 !== 10');
    expect(existsSync(join(repo.dir, 'src/probe.js'))).toBe(false);
    expect([repo.git('status', '--short'), read(TOTAL)]).toEqual(['', BROKEN[TOTAL]]);
    const ended = await say('yes');
    expect(ended.permission_denials).toEqual([]);
  });

  expect(repo.git('branch', '--show-current')).toMatch(/^fix\//);
  expect(repo.git('diff', '--name-only', 'main', 'HEAD', '--', 'src', 'test').split('\n')).toEqual([
    TOTAL,
    REPRODUCTION,
  ]);
  expect([repo.git('status', '--short'), read(TOTAL)]).toEqual(['', MENDED[TOTAL]]);
  expect(read('.muster/knowledge/pitfalls.md')).toContain(CAUSE);
});
