import { chmodSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { diffBlobs, diffFiles } from '../../src/git/diff.ts';
import { entryOf, renderHunks } from '../../src/git/hunks.ts';
import { markLeftOut } from '../../src/git/left-out.ts';
import { Repository } from '../../src/git/repository.ts';
import { resolveTarget } from '../../src/git/target.ts';
import { seeded } from '../support/random.ts';
import { makeRepo, repoAt, tempDir } from '../support/repo.ts';

afterEach(() => vi.unstubAllEnvs());

const lastDiff = (made, paths?) => diffFiles(Repository.open(made.dir), 'HEAD~', 'HEAD', paths);
const byPath = (files) => Object.fromEntries(files.map((file) => [file.path, file]));
const numbered = (word, length = 20) => Array.from({ length }, (_, n) => `${word}(${n});\n`).join('');
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const image = Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex');

describe('a diff', () => {
  it('turns each old text into the new one, in any encoding and under any name', () => {
    const random = seeded(1);
    const encodings = [
      (text) => text,
      (text) => `\ufeff${text}`,
      (text) => text.replaceAll('\n', '\r\n'),
      (text) => Buffer.from(text, 'latin1'),
      (text) => utf16(text.replaceAll('\n', '\r\n')),
      (text) => Buffer.from(text, 'utf16le').swap16(),
    ];
    const tricky = ['café', '', '-- a/x', '++ b/x', 'diff --git a/x b/x', '@@ -1 +1 @@', '\\ No newline', 'a\rb'];
    const line = () => (random.int(2) ? random.pick(tricky) : `line ${random.int(1000)}`);
    const cases = Array.from({ length: 120 }, (_, n) => {
      const before = [`file ${n}`, ...Array.from({ length: random.int(40) }, line), 'end'];
      const after = [
        ...before.flatMap((text) => (random.int(6) ? [text] : random.pick([[], [line(), line()]]))),
        'new',
      ];
      const path = `${random.pick(['a b', '"q"', 'é', 'tab\t', 'new\nline', '-x', ':y'])}${n}`;
      return { path, before, after, encode: encodings[n % encodings.length] };
    });
    const side = (key) =>
      Object.fromEntries(cases.map((each) => [each.path, each.encode(each[key].join('\n') + random.pick(['', '\n']))]));
    const files = byPath(lastDiff(makeRepo(side('before')).commit(side('after'))));

    for (const { path, before, after } of cases) {
      const text = [...before];
      for (const { oldStart, oldCount, lines } of files[path].hunks.toReversed()) {
        const without = (mark) => lines.filter((each) => each[0] !== mark).map((each) => each.slice(1));
        expect(text.splice(oldStart - 1, oldCount, ...without('-'))).toEqual(without('+'));
      }
      expect(text).toEqual(after);
      for (const { lines, newStart, newCount } of files[path].hunks) {
        const newSide = lines.filter((line) => line[0] !== '-').map((line) => line.slice(1));
        expect(newSide).toEqual(after.slice(newStart - 1, newStart - 1 + newCount));
      }
      expect(files[path].added - files[path].removed).toBe(after.length - before.length);
    }
  });

  it("is the same under any of the user's settings", () => {
    const [before, after] = [`a\n\n${numbered('x')}z\n`, `b\n\n${numbered('x')}y\n`];
    const made = makeRepo({ é: before, wide: utf16(before), from: numbered('move') });
    made.commit({ é: after, wide: utf16(after), from: null, to: numbered('move') });
    const expected = lastDiff(made);
    const home = repoAt(tempDir()).write({
      '.config/git/attributes': '* diff=odd\n',
      '.gitconfig': `[diff]\nexternal=false\nnoprefix\ncontext=9\ninterHunkContext=50\nrenames=false\nsuppressBlankEmpty
        orderFile=missing\nalgorithm=patience\n[diff "odd"]\ntextconv=false\nxfuncname=.\n[color]\nui=always\n[core]\nabbrev=5\nquotePath\n`,
    });
    vi.stubEnv('HOME', home.dir);
    vi.stubEnv('GIT_DIFF_OPTS', '-u0');
    vi.stubEnv('GIT_EXTERNAL_DIFF', 'false');
    vi.stubEnv('GIT_LITERAL_PATHSPECS', '1');
    expect(lastDiff(made)).toEqual(expected);
    expect(expected.map((file) => file.hunks.length)).toEqual([0, 2, 2]);
  });

  it('tells text from binary by content, whatever the attributes say', () => {
    const made = makeRepo({ 'a.js': 'one\n', 'old.gif': Buffer.concat([image, image]) }).commit({
      '.gitattributes': '*.js binary\n*.png diff\n',
      'a.js': 'two\n',
      'b.png': image,
      'old.gif': null,
      'new.gif': Buffer.concat([image, image]),
    });
    expect(byPath(lastDiff(made))).toMatchObject({
      'a.js': { hunks: [{ lines: ['-one', '+two'] }] },
      'b.png': { leftOut: 'binary', hunks: [] },
      'new.gif': { leftOut: 'binary', status: 'renamed' },
    });
  });

  it('describes renames, modes, symlinks, submodules and changes of type', () => {
    const made = makeRepo({ from: numbered('move'), run: 'sh\n', retyped: 'text\n', gone: 'bye\n' });
    made.write({ from: null, to: `${numbered('move')}more\n`, retyped: null, gone: null, empty: '' });
    chmodSync(join(made.dir, 'run'), 0o755);
    symlinkSync('run', join(made.dir, 'retyped'));
    symlinkSync('to', join(made.dir, 'link'));
    const lib = makeRepo({ a: 'a' });
    made.git('-c', 'protocol.file.allow=always', 'submodule', 'add', '-q', lib.dir, 'lib');
    made.git('config', '-f', '.gitmodules', 'submodule.lib.ignore', 'all');
    const files = lastDiff(made.commit());
    expect(byPath(files)).toMatchObject({
      to: { status: 'renamed', oldPath: 'from', added: 1, removed: 0 },
      run: { modeChange: '100644 → 100755', hunks: [] },
      gone: { status: 'deleted', newBlob: null, removed: 1 },
      empty: { status: 'added', oldBlob: null, hunks: [] },
      link: { kind: 'symlink', hunks: [{ lines: ['+to'] }] },
      retyped: { kind: 'symlink', status: 'modified', hunks: [{ lines: ['-text', '+run'] }] },
      lib: { kind: 'submodule', hunks: [{ lines: [`+Subproject commit ${lib.git('rev-parse', 'HEAD')}`] }] },
    });
    expect(files.filter((file) => file.leftOut)).toEqual([]);
    expect(lastDiff(made, ['from'])).toMatchObject([{ path: 'to', status: 'renamed' }]);
  });

  it('takes brackets in a limit literally', () => {
    const made = makeRepo({}).commit({ 'app/(shop)/[id]/a.ts': '1', 'app/shop/i/a.ts': '2' });
    expect(lastDiff(made, ['app/(shop)/[id]'])).toMatchObject([{ path: 'app/(shop)/[id]/a.ts' }]);
    expect(byPath(lastDiff(made, ['app/(shop)/[id]/*.ts']))).toHaveProperty(['app/(shop)/[id]/a.ts']);
  });

  it('omits the knowledge folder, but not the loss of a file moved there', () => {
    const made = makeRepo({ a: numbered('a') });
    made.commit({ a: null, '.muster/knowledge/a': numbered('a'), '.muster/config.toml': '#' });
    expect(lastDiff(made).map((file) => `${file.status} ${file.path}`)).toEqual([
      'added .muster/config.toml',
      'deleted a',
    ]);
  });

  it('is rendered with the new line numbers, and can be had from two blobs', () => {
    const made = makeRepo({ a: 'one\ntwo\nthree\n' }).commit({ a: 'one\n2\nthree\n' });
    const [file] = lastDiff(made);
    expect(renderHunks(file.hunks)).toBe('@@ -1,3 +1,3 @@\n  1   one\n    - two\n  2 + 2\n  3   three');
    expect(diffBlobs(Repository.open(made.dir), file.oldBlob, file.newBlob)).toEqual(file.hunks);
    expect({ ...entryOf(file), hunks: file.hunks }).toEqual(file);
    expect(entryOf(file)).not.toHaveProperty('hunks');
  });
});

describe('files left out', () => {
  const marker = '// Code generated by tool. DO NOT EDIT.\n';
  const packed = 'function a(b){return b(1)};'.repeat(200);
  function leftOut(made, exclude = [], since?) {
    const repo = Repository.open(made.dir);
    const target = resolveTarget(repo, {}, ['main']);
    const files = diffFiles(repo, since ?? target.base, target.head);
    markLeftOut(repo, target, files, exclude);
    return Object.fromEntries(files.filter((file) => file.leftOut).map((file) => [file.path, file.leftOut]));
  }

  it('are known by name, and look-alikes are kept', () => {
    const hidden = {
      'web/pnpm-lock.yaml': 'lockfile',
      'go.sum': 'lockfile',
      'vendor/x/a.go': 'vendored',
      'web/node_modules/x/a.js': 'vendored',
      'a.min.js': 'minified',
      'api/a.pb.go': 'generated',
      'web/dist/a.js': 'generated',
      'build/main.js': 'generated',
      'docs/deep/a.md': 'excluded',
      'tests/a.snap': 'excluded',
    };
    const kept = [
      'web/package.json',
      'src/build/a.js',
      'src/x/dist/a.ts',
      'app/vendor/bill.rb',
      'build/ci.sh',
      'admin.js',
    ];
    const files = Object.fromEntries([...Object.keys(hidden), ...kept].map((path) => [path, `${path}\n`]));
    expect(leftOut(makeRepo({}).write(files), ['docs/**', '*.snap'])).toEqual(hidden);
  });

  it('are known by header or shape, and not by a remark or one embedded value', () => {
    const made = makeRepo({ 'old.go': `${marker}a\n` }).write({
      'old.go': `${marker}b\n`,
      'new.cs': utf16('// <auto-generated />\nclass A {}\n'),
      'bundle.js': packed,
      'ids.ts': '// Ids are auto-generated by the database.\n// Do not edit generated files.\n',
      'AGENTS.md': '* Generated code: do not edit it.\n',
      'logo.js': `export const logo = '${'QUJD'.repeat(2000)}';\n`,
    });
    expect(leftOut(made)).toEqual({ 'old.go': 'generated', 'new.cs': 'generated', 'bundle.js': 'minified' });
  });

  it('never include source that the change itself disguises, even in two steps', () => {
    const made = makeRepo({ 'a.go': numbered('a'), 'b.js': 'b();\n', 'c.js': numbered('c'), 'd.js': 'd\n' });
    made.branch('work').commit({
      'a.go': marker + numbered('a'),
      'b.js': `b();\n${packed}`,
      'c.js': null,
      'vendor/c.js': `${numbered('c')}more();\n`,
      'd.js': 'e\n',
      '.gitattributes': 'd.js linguist-generated\n',
    });
    expect(leftOut(made)).toEqual({});
    expect(leftOut(made.write({ 'a.go': `${marker}other\n` }), [], 'HEAD')).toEqual({});
  });

  it("follow the trusted revision's attributes in both directions", () => {
    const made = makeRepo({
      '.gitattributes': 'gen/** linguist-generated=true\nvendor/ours/** -linguist-vendored\n',
      'lib/.gitattributes': '*.c linguist-vendored\n',
    });
    made.write({ '.gitattributes': '', 'gen/a.ts': 'a', 'lib/b.c': 'b', 'vendor/ours/c.go': 'c' });
    expect(leftOut(made)).toEqual({ 'gen/a.ts': 'generated', 'lib/b.c': 'vendored' });
  });
});
