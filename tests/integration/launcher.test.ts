import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { compiledBinding, NEEDS_COMPILING, sqlitePackage } from '../../src/store/sqlite.ts';
import { ROOT } from '../support/claude.ts';
import { NODES } from '../support/nodes.ts';
import { cleanEnv, repoAt, tempDir } from '../support/repo.ts';

const prints = (word) => `export function main() { console.log('${word}'); }`;
const OLD_SQLITE = 'better-sqlite3-node20';
const SQLITE_ENTRIES = {
  'src/entries/cli.ts': `
    import { prepareSqlite } from '../store/build-sqlite.ts';
    import { openSqlite } from '../store/sqlite.ts';
    export function main() {
      try {
        prepareSqlite(console.error);
        console.log(openSqlite(':memory:').prepare('select 6 * 7').pluck().get());
      } catch (error) {
        console.error(error.name, error.message);
      }
    }`,
  'src/entries/stop.ts': `
    import { sqliteReady } from '../store/sqlite.ts';
    export function main() { console.log(sqliteReady()); }`,
};

/** The real launcher around small entries, in a folder with a space in its name. */
function makeInstall(files = {}, { without = [], modules = true } = {}) {
  const dir = join(tempDir(), 'the plugin');
  const shared = ['src/errors.ts', 'src/install-root.ts', 'src/store/sqlite.ts', 'src/store/build-sqlite.ts'];
  for (const path of ['bin', 'hooks', 'launcher', 'package.json', ...shared]) {
    cpSync(join(ROOT, path), join(dir, path), { recursive: true });
  }
  if (modules) {
    mkdirSync(join(dir, 'node_modules'));
    for (const name of readdirSync(join(ROOT, 'node_modules')).filter((name) => !without.includes(name))) {
      symlinkSync(join(ROOT, 'node_modules', name), join(dir, 'node_modules', name));
    }
  }
  const { write } = repoAt(dir).write({
    'src/entries/cli.ts': prints('cli'),
    'src/entries/stop.ts': prints('stop'),
    'src/dashboard/page/main.ts': '',
    ...files,
  });
  const env = cleanEnv({ TMPDIR: tempDir() });
  async function run(entry, { input = '', node = process.execPath } = {}) {
    const child = spawn(node, [join(dir, entry)], { env });
    child.stdin.on('error', () => {}).end(input);
    const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
    return { code, stdout: stdout.trim(), stderr };
  }
  return {
    dir,
    write,
    cli: (options?) => run('bin/muster', options),
    hook: (options?) => run('hooks/stop.js', options),
    caches: () => readdirSync(join(dir, 'dist')).filter((name) => name.endsWith('.cache')),
  };
}

const printed = (stdout) => ({ code: 0, stdout, stderr: '' });

describe('building', () => {
  test('hooks and the CLI start together before anything is built', async () => {
    const install = makeInstall({
      'src/entries/stop.ts': "export function main() { require(__dirname + '/zlibrary.js').main(); }",
      'src/entries/zlibrary.ts': prints('library'),
    });
    const results = await Promise.all([install.cli(), ...Array.from({ length: 5 }, () => install.hook())]);
    expect(results).toEqual([printed('cli'), ...Array(5).fill(printed('library'))]);
    const left = readdirSync(join(install.dir, 'dist')).filter((name) => !name.endsWith('.cache'));
    expect(left.sort()).toEqual(['cli.js', 'page.js', 'stamp', 'stop.js', 'zlibrary.js']);
  });

  test('an earlier build was killed while it held the lock', async () => {
    const install = makeInstall({ 'dist/lock': String(spawnSync(process.execPath, ['-e', '']).pid) });
    expect(await install.hook()).toEqual(printed('stop'));
  });

  test('in a checkout the CLI rebuilds after an edit and a hook does not', async () => {
    const install = makeInstall({ '.git': '' });
    await install.hook();
    // As long as the old text, which is all that V8 checks of a code cache.
    install.write({ 'src/entries/stop.ts': prints('STOP') });
    expect(await install.hook()).toEqual(printed('stop'));
    await install.cli();
    expect(await install.hook()).toEqual(printed('STOP'));
    expect(install.caches().filter((name) => name.startsWith('stop.'))).toHaveLength(1);
  });

  test('in a checkout a deleted entry loses its bundle', async () => {
    const install = makeInstall({ '.git': '' });
    await install.cli();
    install.write({ 'src/entries/stop.ts': null });
    await install.cli();
    expect(existsSync(join(install.dir, 'dist', 'stop.js'))).toBe(false);
  });

  test('outside a checkout the bundles are left alone', async () => {
    const install = makeInstall();
    await install.cli();
    install.write({ 'src/entries/cli.ts': prints('edited') });
    expect(await install.cli()).toEqual(printed('cli'));
  });

  test('a source does not compile', async () => {
    const install = makeInstall({ 'src/entries/cli.ts': 'export function (' });
    expect(await install.cli()).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining('cli.ts:1') });
    expect(await install.hook()).toMatchObject({ code: 0, stdout: expect.stringContaining('systemMessage') });
  });

  test('the code cache is unusable', async () => {
    const install = makeInstall();
    await install.hook();
    const cache = join(install.dir, 'dist', install.caches()[0]);
    writeFileSync(cache, 'rubbish');
    expect(await install.hook()).toEqual(printed('stop'));
    expect(readFileSync(cache, 'latin1')).not.toBe('rubbish');
  });
});

describe('the install of dependencies timed out', () => {
  test.each([{ modules: false }, { without: ['zod'] }])('the CLI names the fix: %j', async (options) => {
    const install = makeInstall({}, options);
    const stderr = expect.stringContaining(`\`npm ci --ignore-scripts\` in ${install.dir}`);
    expect(await install.cli()).toEqual({ code: 2, stdout: '', stderr });
  });

  test('a hook lets the action through, and warns once in each conversation', async () => {
    const install = makeInstall({}, { modules: false });
    const hook = (session_id) => install.hook({ input: JSON.stringify({ session_id }) });
    const first = await hook('one');
    expect(first.code).toBe(0);
    expect(JSON.parse(first.stdout)).toEqual({ systemMessage: expect.stringContaining('npm ci') });
    expect(await hook('one')).toEqual(printed(''));
    expect(await hook('two')).toEqual(first);
  });
});

describe('SQLite', () => {
  test.each(Object.keys(NODES))('opens on Node %s', async (version) => {
    const install = makeInstall(SQLITE_ENTRIES);
    expect(await install.cli({ node: NODES[version] })).toEqual(printed('42'));
    expect(await install.hook({ node: NODES[version] })).toEqual(printed('true'));
  });

  test('Node 22 works after npm has dropped the optional package', async () => {
    const install = makeInstall(SQLITE_ENTRIES, { without: [OLD_SQLITE] });
    expect(await install.cli({ node: NODES[22] })).toEqual(printed('42'));
  });
});

describe.runIf(NEEDS_COMPILING)('SQLite on a Node that must compile it', () => {
  /** The real package, uncompiled. A compile takes minutes, so its build script is the given one. */
  function uncompiled(script) {
    const install = makeInstall(SQLITE_ENTRIES, { without: [OLD_SQLITE] });
    const folder = `node_modules/${OLD_SQLITE}`;
    cpSync(join(ROOT, folder, 'lib'), join(install.dir, folder, 'lib'), { recursive: true });
    install.write({
      [`${folder}/package.json`]: JSON.stringify({
        version: '12.0.0',
        main: 'lib/index.js',
        scripts: { 'build-release': 'node src/build.js' },
      }),
      [`${folder}/binding.gyp`]: '',
      [`${folder}/deps/sqlite3.gyp`]: '',
      [`${folder}/src/build.js`]: `const fs = require('fs'); ${script}`,
    });
    return install;
  }

  test('concurrent starts compile once, hooks never do, and the result outlives the install', async () => {
    const log = join(tempDir(), 'compiles');
    const install = uncompiled(`
      fs.appendFileSync(${JSON.stringify(log)}, 'compiled;');
      fs.cpSync(${JSON.stringify(compiledBinding(sqlitePackage()))}, 'build/Release/better_sqlite3.node');`);
    // As left by an install under another version of Node.
    install.write({ [`node_modules/${OLD_SQLITE}/build/Release/better_sqlite3.node`]: 'does not load' });
    expect(await install.hook()).toEqual(printed('false'));

    const results = await Promise.all([install.cli(), install.cli(), install.cli()]);
    expect(results.map((result) => result.stdout)).toEqual(['42', '42', '42']);
    expect(results.map((result) => result.stderr).join('')).toContain('Compiling SQLite');
    expect(readFileSync(log, 'utf8')).toBe('compiled;');

    rmSync(join(install.dir, 'node_modules', OLD_SQLITE, 'build'), { recursive: true });
    expect(await install.hook()).toEqual(printed('true'));
    expect(await install.cli()).toEqual(printed('42'));
  });

  test('the compile fails', async () => {
    const install = uncompiled("console.error('gyp ERR! stack Error: not found: make'); process.exit(1);");
    expect((await install.cli()).stderr).toMatch(/MusterError .*not found: make.*C\+\+ compiler.*Node 22/);
    expect(await install.hook()).toEqual(printed('false'));
  });

  test('npm has dropped the optional package', async () => {
    const install = makeInstall(SQLITE_ENTRIES, { without: [OLD_SQLITE] });
    expect((await install.cli()).stderr).toMatch(/MusterError .*not installed.*npm ci/);
    expect(await install.hook()).toEqual(printed('false'));
  });
});

describe('the manifests', () => {
  const read = (path) => JSON.parse(readFileSync(join(ROOT, path), 'utf8'));

  test('the plugin and the package have one version', () => {
    expect(read('plugin.json').version).toBe(read('package.json').version);
  });

  // npm lets a difference pass, but Claude Code then installs nothing.
  test.each(['dependencies', 'optionalDependencies', 'devDependencies'])('the lockfile lists the same %s', (kind) => {
    expect(read('package-lock.json').packages[''][kind]).toEqual(read('package.json')[kind]);
  });

  // From a lockfile without this key, npm runs node-gyp on the package, which fails where there is no Python.
  test('the lockfile says that better-sqlite3 13 needs no build', () => {
    const fix = 'npm drops it on rewriting package-lock.json: put "gypfile": false back in node_modules/better-sqlite3';
    expect(read('package-lock.json').packages['node_modules/better-sqlite3'].gypfile, fix).toBe(false);
  });

  test.each(['package-lock.json', 'tests/package-lock.json'])('%s works with any registry', (lockfile) => {
    expect(Object.values(read(lockfile).packages).filter((entry) => entry.resolved)).toEqual([]);
  });
});
