import { describe, expect, it } from 'vitest';
import { locateQuote } from '../../src/findings/anchor.ts';
import { runChecks } from '../../src/findings/checks/run-checks.ts';
import { maskSecrets } from '../../src/text/secrets.ts';
import { seeded } from '../support/random.ts';

const edited = (path, lines, start = 1) => ({
  path,
  kind: 'file',
  hunks: [{ oldStart: start, newStart: start, lines }],
});
const added = (path, text, start = 1) =>
  edited(
    path,
    text.split('\n').map((line) => `+${line}`),
    start,
  );
const found = (...files) =>
  runChecks(files)
    .map((claim) => `${claim.reviewer.slice(6)}:${claim.line}`)
    .join(' ');
const noise = (length, seed = 1) => {
  const random = seeded(seed);
  return `7q${Array.from({ length: length - 2 }, () => random.pick([...'ABCDEFGHJKLMNPabcdefghijkmn23456789'])).join('')}`;
};
const TOKEN = `${'ghp'}_${noise(36)}`;
const HEADER = `-----BEGIN RSA ${'PRIVATE'} KEY-----`;
const KEY = [HEADER, noise(64, 2), noise(64, 3), `${noise(10, 4)}==`, '-----END RSA PRIVATE KEY-----'];
const CONFLICT = [`${'<'.repeat(7)} HEAD`, 'a', '='.repeat(7), 'b', `${'>'.repeat(7)} topic`].join('\n');

it.each([
  ['a.ts', `// old: ${TOKEN}`, 'secret:1'],
  ['README.md', TOKEN, 'secret:1'],
  ['id_rsa', KEY.join('\n'), 'secret:2'],
  ['a.json', `{"key": "${KEY.join('\\n')}"}`, 'secret:1'],
  ['a.py', `DB_PASSWORD = "${noise(18)}"`, 'secret:1'],
  ['.env', `API_KEY=${noise(24)}`, 'secret:1'],
  ['a.go', `u := "postgres://app:${noise(12)}@db.internal/app"`, 'secret:1'],
  ['a.ts', `${CONFLICT}\n${CONFLICT}`, 'conflict:1 conflict:6'],
  ['a.md', CONFLICT, 'conflict:1'],
  ['a.ts', `run();\n${'='.repeat(7)}`, 'conflict:2'],
  ['a.test.ts', "it.only('a', f);\nfdescribe('b', f);\nxit('c', f);", 'focused-test:1 focused-test:2 skipped-test:3'],
  ['a.js', 'const quote = /["`]/;\nif (a) debugger;', 'debugger:2'],
  ['test_a.py', '@pytest.mark.skip\ndef test_a():\n    import pdb; pdb.set_trace()', 'skipped-test:1 debugger:3'],
  ['a_test.go', 'func TestA(t *testing.T) {\n\tt.Skip("later")\n\truntime.Breakpoint()', 'skipped-test:2 debugger:3'],
  ['ATest.java', '@Disabled("later")', 'skipped-test:1'],
  ['a.rs', "#[ignore]\nfn a<'x>() { dbg!(1); }", 'skipped-test:1 debugger:2'],
  ['a_spec.rb', "fit 'a' do\n  binding.pry\nend\nxit 'b'", 'focused-test:1 debugger:2 skipped-test:4'],
  ['ATest.php', '$this->markTestSkipped();\nxdebug_break();', 'skipped-test:1 debugger:2'],
])('finds what was left in %s (%#)', (path, text, expected) => {
  expect(found(added(path, text))).toBe(expected);
});

it.each([
  ['a.ts', `const id = "${'AKIA'}IOSFODNN7EXAMPLE", t = "${'ghp'}_${'x'.repeat(36)}";`],
  ['a.ts', 'const token = process.env.TOKEN_V2;\nconst password = "${DB_PASS_1}";\nconst apiKey = "your-key-here1";'],
  ['a.ts', `if (pem.startsWith("${HEADER}")) parse(pem);`],
  ['a.ts', `const t = "${TOKEN}"; // muster:allow`],
  ['a.test.ts', `const password = "${noise(18)}";`],
  ['a.rst', `Install\n${'='.repeat(7)}`],
  ['a.md', `\`\`\`\n${CONFLICT}\n\`\`\`\nit.only('a');\ndebugger;`],
  ['a.ts', `const fixture = \`\n${CONFLICT}\ndebugger;\n\`;`],
  [
    'a.ts',
    '// debugger;\n/*\nit.only("a")\n*/\nlog("it.skip(\'a\'); debugger;");\nfit(data);\nconst o = { debugger: 1 };',
  ],
  ['a.py', '"""\nbreakpoint()\n"""\n# pdb.set_trace()\n@pytest.mark.skipif(WINDOWS)\ndef breakpoint(): pass'],
  ['a_test.go', 'if testing.Short() {\n\tt.Skip("slow")\n}'],
])('raises no false alarm in %s (%#)', (path, text) => {
  expect(found(added(path, text))).toBe('');
});

it('reads a hunk that begins inside a comment or a string', () => {
  expect(found(added('a.py', '    breakpoint()\n    """\n    breakpoint()', 20))).toBe('debugger:22');
  expect(found(added('a.ts', 'debugger;\n*/\ndebugger;', 20))).toBe('debugger:22');
  expect(found(added('a.ts', 'debugger;\n`;\ndebugger;', 20))).toBe('debugger:22');
});

it('looks only at added lines', () => {
  expect(found(edited('a.ts', [' debugger;', `-${TOKEN}`, '+debugger;'], 7))).toBe('debugger:8');
});

it('checks a left-out file for known formats and conflicts alone', () => {
  const file = added('a.js', `debugger;\npassword = "${noise(18)}"\n${TOKEN}\n${CONFLICT}`);
  expect(found({ ...file, leftOut: 'generated' })).toBe('secret:3 conflict:4');
});

describe('a skipped test', () => {
  it('is not new after a move or a rewording', () => {
    expect(found(edited('a.ts', ["-it.skip('a', f);"]), edited('b.ts', ['+  it.skip("a", f);']))).toBe('');
    expect(found(edited('a.ts', ["-it.skip('a', f);", "+it.skip('b', f);"]))).toBe('');
  });

  it('is new when the skip moves to another test', () => {
    expect(found(edited('a.rs', ['-#[ignore]', ' fn a() {}', '+#[ignore]', ' fn b() {}']))).toBe('skipped-test:2');
    const swapped = ["-it.skip('a');", "-it('b');", "+it('a');", "+it.skip('b');"];
    expect(found(edited('a.ts', swapped))).toBe('skipped-test:2');
  });
});

describe('masking', () => {
  it('hides every line of a private key and keeps the line numbers', () => {
    const masked = maskSecrets(KEY.map((line, n) => ` ${n} + ${line}`).join('\n'));
    for (const line of KEY.slice(1, 4)) expect(masked).not.toContain(line.slice(0, 5));
    expect(masked.split('\n')).toHaveLength(5);
  });

  it('leaves no secret in any claim, and every quote still anchors', () => {
    for (let seed = 1; seed <= 100; seed++) {
      const random = seeded(seed);
      const secret = random.pick([`${'ghp'}_${noise(36, seed)}`, `${'sk'}_live_${noise(24, seed)}`, noise(20, seed)]);
      const padding = 'go(); '.repeat(random.int(80));
      const source = `first();\n${padding}token = "${secret}"; debugger; ${padding}`;
      const claims = runChecks([added('a.js', source)]);
      expect(claims[0].reviewer).toBe('check:secret');
      expect(JSON.stringify(claims)).not.toContain(secret.slice(0, 5));
      expect(maskSecrets(maskSecrets(source))).toBe(maskSecrets(source));
      for (const { quote } of claims) expect(locateQuote(source, quote, 1)).toEqual({ line: 2, endLine: 2 });
    }
  });
});
