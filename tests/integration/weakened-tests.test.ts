import { expect, test } from 'vitest';
import { weakenedTests } from '../../src/gates/weakened-tests.ts';
import { diffFiles } from '../../src/git/diff.ts';
import { Repository } from '../../src/git/repository.ts';
import { makeRepo } from '../support/repo.ts';

const js = (name, body = `assert.equal(${name}(1), ${name}Total);`) => `test('${name}', () => {\n  ${body}\n});\n`;
const py = (name) => `def test_${name}():\n    assert ${name}(1) == ${name}_total\n\n`;
const go = (name) => `func Test${name}(t *testing.T) {\n\tif !${name}() {\n\t\tt.Fatal("no")\n\t}\n}\n`;
const rs = (name) => `#[test]\nfn ${name}() {\n    assert!(${name}_ok());\n}\n`;
const java = (name) => `class ATest {\n  @Test\n  void ${name}() {\n    assertTrue(ok());\n  }\n}\n`;
const scripts = (more) => JSON.stringify({ scripts: { test: 'node --test', ...more } }, null, 2);

/** Path: before, after, and what is said of it. */
const CASES = {
  'gone.test.js': [js('gone'), null, /file gone.test.js was deleted/],
  'case.test.js': [js('one') + js('two'), js('one'), /"two" .* deleted/],
  'swap.test.js': [js('hard'), js('easy', 'assert.ok(true);'), /"hard" .* deleted/],
  'comment.test.ts': [js('hush'), `/*\n${js('hush')}*/\n`, /"hush" .* commented out/],
  'skip.test.js': [js('skip'), js('skip').replace('test(', 'test.skip('), /newly skipped/],
  'option.test.js': [js('opt'), js('opt').replace(', ()', ', { skip: true }, ()'), /newly skipped/],
  'only.test.js': [js('only'), js('only').replace('test(', 'test.only('), /newly focused/],
  'bare.test.js': [js('bare'), js('bare', 'bare(1);'), /lost 1 assertion/],
  'test_hidden.py': [py('hid'), py('hid').replace('def ', 'def _'), /"test_hid" .* deleted/],
  'test_xfail.py': [py('x'), `@pytest.mark.xfail\n${py('x')}`, /allowed to fail/],
  'a_test.go': [go('A') + go('B'), go('A'), /"TestB" .* deleted/],
  'src/lib.rs': [rs('sum'), rs('sum').replace('#[test]\n', ''), /"sum" .* deleted/],
  'ATest.java': [java('sums'), java('sums').replace('@Test', '@Disabled\n  @Test'), /newly skipped/],
  'a/package.json': [scripts(), scripts({ test: 'true' }), /definition of a gate/],
  'a/Makefile': ['test:\n\tpytest\n', 'test:\n\t-pytest\n', /definition of a gate/],
  'a/pyproject.toml': ['[tool.ruff]\n', '[tool.ruff]\nignore = ["E"]\n', /definition of a gate/],
  'vitest.config.ts': ['export default {};\n', 'export default { test: {} };\n', /definition of a gate/],
  'b/package.json': [scripts(), scripts({ start: 'node .' })],
  'b/Makefile': ['test:\n\tpytest\nrun:\n\ta\n', 'test:\n\tpytest\nrun:\n\tb\n'],
  'renamed.test.js': [js('old'), js('old').replace("'old'", "'a better name'")],
  'BTest.java': [java('first'), java('second')],
  'test_from.py': [py('stays') + py('moves'), py('stays')],
  'test_to.py': [py('other'), py('other') + py('moves')],
  'stricter.test.js': [js('s'), js('s', 'assert.deepEqual(s(1), [2]);')],
  'paging.test.js': [js('p'), js('p', 'assert.ok(page({ skip: 10 }));')],
};

test('each way to weaken a test is named, and renames, moves and other edits are not', () => {
  const side = (at) => Object.fromEntries(Object.entries(CASES).map(([path, texts]) => [path, texts[at]]));
  const repo = makeRepo({ ...side(0), 'here.test.js': js('file'), 'off.test.js': js('switchedOff') });
  repo.git('mv', 'here.test.js', 'there.test.js');
  repo.git('mv', 'off.test.js', 'off.test.js.bak');
  repo.commit(side(1));
  const said = weakenedTests(
    diffFiles(Repository.open(repo.dir), repo.git('rev-parse', 'HEAD~'), repo.git('rev-parse', 'HEAD')),
  );
  const about = (path) => said.filter((sentence) => ` ${sentence}`.includes(` ${path}`));
  for (const [path, [, , pattern]] of Object.entries(CASES))
    expect.soft(about(path), path).toEqual(pattern ? [expect.stringMatching(pattern)] : []);
  expect([...about('here'), ...about('there')]).toEqual([]);
  expect(about('off.test.js')).toHaveLength(1);
});
