import { expect, it } from 'vitest';
import { parsePlan } from '../../src/workflows/plan/parse-plan.ts';
import { planFile } from '../../src/workflows/plan/plan-file.ts';
import { filesOfSteps } from '../../src/workflows/plan/work-plan.ts';
import { seeded } from '../support/random.ts';

const parse = (text) => parsePlan(text, { name: 'p.md', pathFault: (path) => (path === 'no' ? 'is bad' : undefined) });

const LINES = [
  ...['Plain words.', '## Steps', '# Title', '### 2. Step', '#### Deep', '- Files: `x`', 'After: 9', '**File:** y'],
  ...[
    '```',
    '```js',
    '````',
    '~~~',
    '  ```',
    '\\## Goal',
    '\\\\```',
    '\\n',
    '<!-- open',
    '-->',
    '<!-- muster:plan -->',
  ],
  ...['- [x] done', '1. first', '2) 割引 é', '- - -', 'a, b (new)', '`code` <b>', 'Issue: #4'],
];
const PATHS = ['src/a.ts', 'app/[id]/(shop)/page.tsx', 'a, b.md', 'my file (new)', 'docs', 'é/割.py'];

it('reads back any plan that it wrote', () => {
  for (let seed = 1; seed <= 500; seed++) {
    const { int, pick, shuffle } = seeded(seed);
    const some = (least, make) => Array.from({ length: least + int(4) }, (_, at) => make(at));
    const line = () => pick(LINES).trim();
    const text = () =>
      some(1, () => pick([...LINES, '']) + pick(['\n', '\n\n']))
        .join('')
        .trim() || 'Text';
    const steps = some(1, (at) => ({
      title: line(),
      details: text(),
      files: shuffle(PATHS).slice(0, 1 + int(3)),
      after: shuffle(Array.from({ length: at }, (_, earlier) => earlier + 1)).slice(0, int(3)),
    }));
    const lists = { constraints: some(0, line), decisions: some(0, line), criteria: some(1, line) };
    const plan = { title: line(), goal: text(), steps, files: filesOfSteps(steps), ...lists };
    expect(parse(planFile(plan, { gaps: some(0, line), isNew: () => int(2) === 0 })), `seed ${seed}`).toEqual(plan);
  }
});

const EDITED = `# Discounts
<!-- muster:plan -->
## ACCEPTANCE CRITERIA:
* [x] Ten percent off 200
  is 180.
## My notes
Ask about tax.
## steps
### Step 4: Compute
**Files:** ./src/a.js, src\\b.js (new)
<!--
### 5. Dropped
-->
### Show it
Files: \`src/ui/\`
After: step 4
## goal
Cheaper carts.
`;

it('reads a plan that was reordered, recased and renumbered by hand', () => {
  expect(parse(EDITED)).toEqual({
    title: 'Discounts',
    goal: 'Cheaper carts.',
    steps: [
      { title: 'Compute', details: '', files: ['src/a.js', 'src/b.js'], after: [] },
      { title: 'Show it', details: '', files: ['src/ui'], after: [1] },
    ],
    files: ['src/a.js', 'src/b.js', 'src/ui'],
    constraints: [],
    decisions: [],
    criteria: ['Ten percent off 200 is 180.'],
  });
});

it('takes no document for a plan that only resembles or quotes one', () => {
  expect(parse(EDITED.replace('<!-- muster:plan -->', ''))).toBeUndefined();
  expect(parse(`# The format\n\n\`\`\`\n${EDITED}\`\`\`\n`)).toBeUndefined();
});

it.each([
  ['After: step 4', 'After: 5', /line 16: there is no step "5"/],
  ['**Files:**', 'After: 4\nFiles:', /line 10: step 4 does not stand above/],
  ['### Show it', '### 4. Show it', /line 14: two steps have the number 4/],
  ['Files: `src/ui/`', 'Soon.', /line 14: this step names no files/],
  ['`src/ui/`', '`no`', /line 15: "no" is bad/],
  ['`src/ui/`', '`src/ui/`,\n`more`', /line 15: the list ends in a comma/],
  ['Cheaper carts.', '', /line 17: "Goal" is empty/],
  ['## goal', '## gaol', /line 2: .* no "## Goal"/],
  ['## My notes', '## Goal', /line 17: "goal" is there twice/],
  ['Ask about tax.', '```', /line 7: this code block is never closed/],
  ['Dropped\n-->', 'Dropped', /line 11: this comment is never closed/],
  ['# Discounts', '', /line 1: the plan has no title/],
])('names the line when %j becomes %j', (from, to, error) => {
  expect(() => parse(EDITED.replace(from, to))).toThrow(error);
});
