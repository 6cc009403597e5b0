import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { driveRun, driveToEnd, startRun } from '../support/drive.ts';
import { startGitHub } from '../support/github.ts';
import { planning, SPECIFICATION } from '../support/planning.ts';
import { makeRepo } from '../support/repo.ts';

const shop = () => makeRepo({ 'src/cart.js': 'export const total = 200;\n' });
const questions = [
  { question: 'Do codes stack?', default: 'No', others: ['Yes'] },
  { question: 'Do codes expire?', default: 'Never', others: ['After a month'] },
];

it("keeps the user's answers apart from assumed ones, in a file that a review takes", async () => {
  const repo = shop();
  const agent = planning({
    interviewer: ({ turn }) => ({ questions: turn ? questions : [...questions, ...questions, ...questions] }),
    specifier: ({ turn }) => (turn ? SPECIFICATION : { ...SPECIFICATION, requirements: [{ text: 'Fast.' }] }),
  });
  const first = await driveToEnd(repo, 'specify discount codes', agent, ({ options }) =>
    options[0] === 'No' ? 'Two at most' : undefined,
  );
  expect(first.questions).toEqual(['Do codes stack? (1 of 2)', 'Do codes expire? (2 of 2)']);
  const { step, jobs } = await driveToEnd(repo, 'specify discount codes --yes', agent);
  expect(step).toMatchObject({ run: first.step.run, ok: true });
  expect(jobs.at(-1).heard).toContain('criteria');
  expect(jobs.at(-1).text).toContain('Two at most');
  const text = readFileSync(step.report, 'utf8');
  expect(text).toContain('## Decisions\n\nDo codes stack? Answer: Two at most\n');
  expect(text).toContain('## Assumptions\n\nDo codes expire? Assumed: Never\n');

  repo.commit().branch('codes').commit({ 'src/cart.js': 'export const total = 180;\n' });
  const { result } = driveRun(repo, `review --quick --spec ${step.report}`);
  expect(result.requirements.map((each) => each.text)).toEqual([
    'A code lowers the total.',
    'An unknown code is refused.',
    'TEN takes 200 to 180. (requirement 1)',
    'NOPE leaves 200. (requirement 2)',
    'The error names NOPE. (requirement 2)',
  ]);
});

it('opens one issue that notifies nobody, even when the first answer is lost', async () => {
  const repo = shop();
  expect(() => startRun(repo, 'specify discount codes --post')).toThrow(/no remote/);
  const github = startGitHub(repo);
  const agent = planning({ specifier: { ...SPECIFICATION, goal: 'Ask @alice about #12 <img src=x>' } });
  expect(driveRun(repo, 'specify discount codes --post', agent).step.step).toBe('exec');
  expect(github.writes()).toEqual([]);

  github.fail(/^POST .*\/issues/, { drop: true, leave: true });
  await expect(driveToEnd(repo, 'specify discount codes --post', agent)).rejects.toThrow(/is in docs\/plans/);
  const { step } = await driveToEnd(repo, 'specify discount codes --post', agent);
  const { issues } = github.state();
  expect(issues).toMatchObject([{ title: 'Discounts', body: expect.stringContaining('1. A code lowers the total.') }]);
  expect(issues[0].body).not.toMatch(/@alice|#12|<img/);
  expect(step.summary).toContain('issue #1');
});
