const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { ROOT } = require('../launcher/build.js');
const { run } = require('./run.js');

const TESTS = join(ROOT, 'tests');

/** Without install scripts, as Claude Code installs it: SQLite is compiled later, and only if none is cached. */
function installRuntime() {
  install(ROOT, ['--ignore-scripts']);
}

function installTools() {
  install(TESTS, []);
}

function install(cwd, flags) {
  if (matchesLockfile(cwd)) return;
  console.error(`Installing the packages of ${cwd}`);
  run('npm', ['ci', '--include=dev', '--include=optional', '--no-audit', '--no-fund', ...flags], {
    cwd,
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32',
  });
}

function matchesLockfile(folder) {
  // npm writes its record of an install last, so an interrupted one has none.
  const record = join(folder, 'node_modules', '.package-lock.json');
  if (!existsSync(record)) return false;
  const installed = packagesOf(record);
  return Object.entries(packagesOf(join(folder, 'package-lock.json'))).every(
    ([path, wanted]) => path === '' || (installed[path] ? installed[path].version === wanted.version : wanted.optional),
  );
}

function packagesOf(lockfile) {
  return JSON.parse(readFileSync(lockfile, 'utf8')).packages;
}

module.exports = { TESTS, installRuntime, installTools };
