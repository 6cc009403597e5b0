import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { loadConfig, loadTrustedConfig } from '../../src/config/load.ts';
import { loadPersonas } from '../../src/context/personas.ts';
import { conventionFiles } from '../../src/context/standards-files.ts';
import { StandardsReader } from '../../src/context/standards-reader.ts';
import { Repository } from '../../src/git/repository.ts';
import { formerEntries } from '../../src/memory/former-entries.ts';
import { entriesAt, entriesIn, entriesInWorktree } from '../../src/memory/read-entries.ts';
import { additionTo } from '../../src/memory/write-entries.ts';
import { readUserFile, userText } from '../../src/text/read-user-file.ts';
import { checkFiles } from '../../src/workflows/audit/check-files.ts';
import { readRequest } from '../../src/workflows/plan/read-request.ts';
import { fileFeedback } from '../../src/workflows/resolve/feedback-file.ts';
import { jsonItems } from '../../src/workflows/resolve/feedback-json.ts';
import { fireHook } from '../support/hook.ts';
import { makeRepo } from '../support/repo.ts';
import { sarifLog, sarifResult } from '../support/sarif.ts';

const wide = (text) => Buffer.from(text, 'utf16le');
const ending = (end) => (text) => text.replaceAll('\n', end);

/** In the samples, «» encloses the words whose letter case must not matter. */
const VARIANTS = {
  plain: (text) => text,
  BOM: (text) => `\ufeff${text}`,
  CRLF: ending('\r\n'),
  CR: ending('\r'),
  'UTF-16 LE': (text) => wide(ending('\r\n')(`\ufeff${text}`)),
  'UTF-16 BE': (text) => wide(`\ufeff${text}`).swap16(),
  'UTF-16 LE without a BOM': wide,
  'UTF-16 BE without a BOM': (text) => wide(ending('\r')(text)).swap16(),
  'Latin-1': (text) => Buffer.from(text, 'latin1'),
  'Latin-1 with CR': (text) => Buffer.from(ending('\r')(text), 'latin1'),
  'blank lines': (text) => `\n \n${ending('\n\n')(text)}\n`,
  'trailing spaces': ending(' \t\n'),
  'no last line end': (text) => text.trimEnd(),
  'upper case': (text) => text.replace(/«.*?»/g, (words) => words.toUpperCase()),
  'lower case': (text) => text.replace(/«.*?»/g, (words) => words.toLowerCase()),
};

const PITFALLS = '.muster/knowledge/pitfalls.md';
const message = { text: 'Café is off.' };
const SAMPLES = {
  '.muster/config.toml': `context = "Café"
review.team = "«principal»:2"
models.judge = "«sonnet»"
hooks.stop = "«warn»"
[[guard.rules]]
pattern = '^deploy'
decision = "«deny»"
reason = "Déploiement."
`,
  '.muster/reviewers/money.md': "---\ndescription: Café\nfiles:\n  - 'src/**'\nmodel: «haiku»\n---\nRound é.\n",
  [PITFALLS]: `# Pitfalls
- «PF»-001 **Café \\* ids** Bind them. «Paths»: \`src/a.js\`. «Source»: f1 <!-- «5d0c11ab» -->
## «PF»-007: No retries
The file path: is prose.
«Paths»: lib/, *.worker.ts
 - «PF»-008 Set in
## «PF»-009 Everywhere
«Paths: all»
`,
  'CLAUDE.md': `---
note: \`src/header.js\`
---
Café: \`src/gone.js\`.
@docs/é.md
Commands such as these exist.
\`\`\`«sh»
npm run maybe
\`\`\`
Test with this.
\`\`\`«sh»
npm run nothing
\`\`\`
`,
  'spec.md': '- Café totals.\n- Never negative.\n',
  'plan.md': `# Café
<!-- «muster:plan» -->
«Issue»: #4
## «Goal»
Cheaper é.
## «Steps»
### «Step» 1. Compute
Use cents.
- «Files»: src/a.js, src/b.js «(new)»
### 2. Show
- «Files»: \`src/c.js\`
- «After: step» 1
## «Acceptance criteria»
- [«x»] Ten percent off
  is 180.
`,
  'lint.sarif': `${JSON.stringify(
    sarifLog([
      sarifResult('src/a.js', 1, { message, level: '«error»', kind: '«fail»' }),
      sarifResult('src/a.js', 2, { kind: '«notApplicable»' }),
      sarifResult('src/a.js', 3, { baselineState: '«absent»' }),
      sarifResult('src/a.js', 4, { message, suppressions: [{ status: '«underReview»' }] }),
    ]),
    null,
    1,
  )}\n`,
  'remarks.jsonl': `{"path": "src/a.js", "line": 1, "severity": "«High»", "message": "Café"}
{"path": "src/a.js", "line": 2, "severity": "«Nit»", "message": "Thé"}
`,
};

const written = (vary, text) => {
  const unmarked = (each) => each.replace(/[«»]/g, '');
  const varied = vary(text);
  return typeof varied === 'string' ? unmarked(varied) : vary(unmarked(text));
};
const linesOf = (text) => text.split('\n').flatMap((line) => line.trim() || []);

const ENTRIES = [
  { id: 'PF-001', title: 'Café * ids', text: 'Bind them.', paths: ['src/a.js'], source: 'f1', mark: '5d0c11ab' },
  {
    id: 'PF-007',
    title: 'No retries',
    paths: ['lib/', '*.worker.ts'],
    text: expect.stringMatching(/^The file path: is prose/),
  },
  { id: 'PF-009', title: 'Everywhere', text: '', paths: [] },
];

describe.each(Object.entries(VARIANTS))('%s', (_, vary) => {
  let made;
  let repo;
  beforeAll(() => {
    const files = Object.entries(SAMPLES).map(([path, text]) => [path, written(vary, text)]);
    made = makeRepo({ ...Object.fromEntries(files), 'src/a.js': '', 'package.json': '{}' });
    repo = Repository.open(made.dir);
  });

  test('the config, on disk and in a commit', () => {
    for (const loaded of [loadConfig(made.dir), loadTrustedConfig(repo, repo.commitOf('HEAD'))]) {
      expect(loaded).toMatchObject({
        warnings: [],
        config: {
          context: 'Café',
          review: { team: { principal: 2 } },
          models: { judge: 'sonnet' },
          hooks: { stop: 'warn' },
          guard: { rules: [{ decision: 'deny', reason: 'Déploiement.' }] },
        },
      });
    }
  });

  test('a persona, in a commit and on disk', () => {
    made.write({ '.muster/reviewers/new.md': written(vary, SAMPLES['.muster/reviewers/money.md']) });
    const { personas, warnings } = loadPersonas(repo, repo.commitOf('HEAD'));
    const persona = { description: 'Café', files: ['src/**'], model: 'haiku', checklist: 'Round é.' };
    expect(personas.filter(({ custom }) => custom)).toMatchObject([persona, persona]);
    expect(warnings).toEqual([]);
  });

  test('a standard', () => {
    const [{ text }] = conventionFiles(new StandardsReader(repo), 'HEAD', ['src/a.js']).instructions;
    expect(linesOf(text).slice(3, 5)).toEqual(['Café: `src/gone.js`.', '@docs/é.md']);
  });

  test('an audited file', () => {
    expect(checkFiles(repo).problems.map((problem) => /`(.*?)`/.exec(problem.message)[1])).toEqual([
      '@docs/é.md',
      'src/gone.js',
      'nothing',
    ]);
  });

  test('a spec', () => {
    expect(linesOf(readUserFile(join(made.dir, 'spec.md'), '--spec'))).toEqual(['- Café totals.', '- Never negative.']);
  });

  test('a plan', () => {
    expect(readRequest(repo, { cwd: made.dir, words: ['plan.md'], paths: [] })).toMatchObject({
      issue: 4,
      plan: {
        title: 'Café',
        goal: 'Cheaper é.',
        steps: [
          { title: 'Compute', details: 'Use cents.', files: ['src/a.js', 'src/b.js'], after: [] },
          { title: 'Show', details: '', files: ['src/c.js'], after: [1] },
        ],
        criteria: ['Ten percent off is 180.'],
      },
    });
  });

  test('SARIF and other feedback', () => {
    expect(fileFeedback(join(made.dir, 'lint.sarif')).items).toMatchObject([
      { line: 1, severity: 'medium', title: 'Café is off' },
      { line: 4, severity: 'low', title: 'Café is off' },
    ]);
    expect(fileFeedback(join(made.dir, 'remarks.jsonl')).items).toMatchObject([
      { line: 1, severity: 'high', why: 'Café' },
      { line: 2, severity: 'low', why: 'Thé' },
    ]);
  });

  test('knowledge, as it is read, added to and deleted', () => {
    expect(entriesInWorktree(repo)).toMatchObject(ENTRIES);
    expect(entriesAt(repo, 'HEAD')).toMatchObject(ENTRIES);
    const before = readFileSync(join(made.dir, PITFALLS));
    const titles = ['Naïve', '漢 €', 'Ã©'];
    const added = additionTo(
      'pitfall',
      before,
      titles.map((title, at) => `- PF-01${at} ${title}`),
    );
    expect(entriesIn('pitfall', Buffer.concat([before, added]), PITFALLS)).toMatchObject([
      ...ENTRIES,
      ...titles.map((title) => ({ title })),
    ]);
    made.commit({ [PITFALLS]: written(vary, '# None\n') });
    expect(formerEntries(repo)).toMatchObject(ENTRIES);
  });
});

test('a hook reads the config as the CLI does', () => {
  const config = written(VARIANTS['UTF-16 BE without a BOM'], SAMPLES['.muster/config.toml']);
  const { dir } = makeRepo().write({ '.muster/config.toml': config });
  const input = { hook_event_name: 'PreToolUse', tool_name: 'Bash', tool_input: { command: 'deploy now' } };
  expect(fireHook('pre-tool-use', dir, input).output.hookSpecificOutput).toMatchObject({
    permissionDecision: 'deny',
    permissionDecisionReason: expect.stringContaining('Déploiement.'),
  });
});

test.each(['Правила проекта\nПроверяйте округление\n', '一律使用整数分来计算金额\n不要用浮点数\n'])(
  'UTF-16 without a BOM and with little ASCII is read and continued: %j',
  (text) => {
    for (const bytes of [wide(text), wide(text).swap16()]) {
      const after = Buffer.concat([bytes, additionTo('pitfall', bytes, ['- PF-001 é'])]);
      expect(userText(after, 'f')).toBe(`${text}- PF-001 é\n`);
    }
  },
);

test.each([
  ['UTF-32', Buffer.from([...'\ufeffab\n'].flatMap((char) => [...wide(char), 0, 0]))],
  ['UTF-8 that goes on in UTF-16', Buffer.concat([Buffer.from('A line.\n'.repeat(2000)), wide('More.\r\n')])],
  ['UTF-16 that ends in half a character', Buffer.concat([wide('\ufeffA line.\n'), Buffer.from('x')])],
])('%s is refused, and never added to', (_, bytes) => {
  expect(() => userText(bytes, 'f.md')).toThrow(/f\.md is not text, or mixes encodings.*UTF-8/);
  expect(() => additionTo('pitfall', bytes, ['- PF-001 x'])).toThrow(/pitfalls\.md is not text/);
});

test('a stray Latin-1 byte spoils no UTF-8 beside it, and Latin-1 that resembles UTF-8 stays', () => {
  const french = '«\u00a0café\u00a0»\n';
  const bytes = [Buffer.from('naïve 漢 Zo'), Buffer.from(`ë\n${french}`, 'latin1')];
  expect(userText(Buffer.concat(bytes), 'f')).toBe(`naïve 漢 Zoë\n${french}`);
});

test('a file of several megabytes keeps its lines', () => {
  const line = `é${'x'.repeat(1020)}`;
  expect(userText(Buffer.from(`${line}\r\n`.repeat(3000), 'latin1'), 'f') === `${line}\n`.repeat(3000)).toBe(true);
});

test.each([' High ', 'high.', 'ｈｉｇｈ'])('the severity %j is high', (severity) => {
  expect(jsonItems([{ path: 'a.js', message: 'Off', severity }], 'r')[0].severity).toBe('high');
});

test('a list that is set in is read entry by entry', () => {
  const text = '# Pitfalls\n  - PF-001 One\n    PF-005 is like it.\n  - PF-002 Two\n';
  expect(entriesIn('pitfall', Buffer.from(text), PITFALLS).map(({ id }) => id)).toEqual(['PF-001', 'PF-002']);
});

test.each([
  ['models.judge = "sonnet."', /not a model.*"sonnet"/],
  ['review.all_worktrees = True', /line 1.*lower case/],
  ['context = “Shop”', /line 1.*straight quotation marks/],
  ['\ncontext\u00a0= "Shop"', /line 2.*no-break/],
])('a slip in the config is named: %j', (text, fault) => {
  expect(() => loadConfig(makeRepo().write({ '.muster/config.toml': text }).dir)).toThrow(fault);
});
