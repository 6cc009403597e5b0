import { spawnSync } from 'node:child_process';
import { copyFileSync, cpSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { withLock } from '../../launcher/with-lock.js';
import { isMusterError, MusterError, messageOf } from '../errors.ts';
import {
  cachedBinding,
  compiledBinding,
  loadBinding,
  NEEDS_COMPILING,
  notReady,
  sqlitePackage,
  sqliteReady,
} from './sqlite.ts';

const NO_COMPILE = 'use Node 22.14 or later, which needs no compile';

/** Makes `openSqlite` work, compiling the binding if this Node needs it and the user has none yet. */
export function prepareSqlite(say: (message: string) => void): void {
  if (sqliteReady()) return;
  const folder = sqlitePackage();
  if (!folder || !NEEDS_COMPILING) throw notReady();
  const cached = cachedBinding(folder);
  say(`Compiling SQLite for Node ${process.versions.node}. This happens once, and can take a few minutes.`);
  try {
    mkdirSync(dirname(cached), { recursive: true });
    withLock(`${cached}.lock`, () => {
      if (!loadBinding(cached)) compile(folder, cached);
    });
  } catch (error) {
    if (isMusterError(error)) throw error;
    throw new MusterError(
      `SQLite could not be built into ${dirname(cached)} (${messageOf(error)}): ` +
        `set XDG_CACHE_HOME to a writable folder, or ${NO_COMPILE}.`,
    );
  }
  if (!sqliteReady()) throw new MusterError(`The SQLite binding compiled into ${cached} does not load: ${NO_COMPILE}.`);
}

/** Works on a copy, because the install may be read-only and node-gyp fails on a path with a space. */
function compile(folder: string, target: string): void {
  const work = mkdtempSync(join(tmpdir(), 'muster-sqlite-'));
  try {
    for (const name of ['package.json', 'binding.gyp', 'deps', 'src']) {
      cpSync(join(folder, name), join(work, name), { recursive: true });
    }
    runNodeGyp(work, `${target}.log`);
    copyFileSync(compiledBinding(work), `${target}.${process.pid}`);
    renameSync(`${target}.${process.pid}`, target);
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

function runNodeGyp(cwd: string, log: string): void {
  const bin = dirname(process.execPath);
  // Most installs of Node have its headers, which node-gyp would otherwise download.
  const local = existsSync(join(bin, '..', 'include', 'node', 'node.h'));
  const headers = local ? `--nodedir=${dirname(bin)}` : `--target=${process.versions.node}`;
  const result = spawnSync('npm', ['run', 'build-release', '--', '--jobs=max', headers], {
    cwd,
    // The store is small, so a short wait is worth more than full optimisation.
    env: { CFLAGS: '-O1', CXXFLAGS: '-O1', ...process.env, PATH: `${process.env.PATH ?? ''}${delimiter}${bin}` },
    shell: process.platform === 'win32',
    stdio: ['ignore', 'pipe', 'pipe'],
    encoding: 'utf8',
    maxBuffer: Number.POSITIVE_INFINITY,
  });
  if (result.status === 0) return;
  const output = result.error ? `npm did not start: ${result.error.message}` : `${result.stdout}${result.stderr}`;
  writeFileSync(log, output);
  const cause = /npm did not start.*|(?<=gyp ERR! stack Error: ).*/.exec(output)?.[0] ?? 'the build failed';
  throw new MusterError(
    `SQLite did not compile (${cause}; the log is ${log}): install npm, Python 3, make and a C++ compiler, or ${NO_COMPILE}.`,
  );
}
