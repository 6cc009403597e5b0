import { existsSync, readFileSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import type Database from 'better-sqlite3';
import { MusterError } from '../errors.ts';
import { INSTALL_ROOT } from '../install-root.ts';

/** better-sqlite3 13 ships its binaries, but they crash a Node without Node-API 10. Version 12 must be compiled. */
export const NEEDS_COMPILING: boolean = Number(process.versions.napi) < 10;

const PACKAGE = NEEDS_COMPILING ? 'better-sqlite3-node20' : 'better-sqlite3';

let addon: object | undefined;

export function openSqlite(file: string): Database.Database {
  if (!sqliteReady()) throw notReady();
  // Required late, so that only the wrapper in use is evaluated.
  const Sqlite: typeof Database = NEEDS_COMPILING ? require('better-sqlite3-node20') : require('better-sqlite3');
  // The types know only a path, but the loaded addon is accepted too, and saves a search for it.
  return new Sqlite(file, { nativeBinding: addon as unknown as string });
}

/** Whether `openSqlite` would work now. Never compiles. */
export function sqliteReady(): boolean {
  addon ??= findAddon();
  return addon !== undefined;
}

/** The package's folder: in Muster's own node_modules, or wherever npm hoisted it. */
export function sqlitePackage(from: string = INSTALL_ROOT): string | undefined {
  const folder = join(from, 'node_modules', PACKAGE);
  if (existsSync(join(folder, 'package.json'))) return folder;
  return dirname(from) === from ? undefined : sqlitePackage(dirname(from));
}

/** Where node-gyp leaves the binding. */
export function compiledBinding(folder: string): string {
  return join(folder, 'build', 'Release', 'better_sqlite3.node');
}

/** The user's own copy of the compiled binding, which outlives each update of the plugin. */
export function cachedBinding(folder: string): string {
  const { version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as { version: string };
  const xdg = process.env.XDG_CACHE_HOME;
  const cache = xdg && isAbsolute(xdg) ? xdg : join(require('node:os').homedir(), '.cache');
  return join(cache, 'muster', `better-sqlite3-${version}-abi${process.versions.modules}-${platform()}.node`);
}

/** Undefined for a binding that is missing, or was built for another version of Node. */
export function loadBinding(file: string): object | undefined {
  const binding = { exports: {} };
  try {
    process.dlopen(binding, file);
    return binding.exports;
  } catch {
    return undefined;
  }
}

export function notReady(): MusterError {
  const install = `run \`npm ci --ignore-scripts\` in ${INSTALL_ROOT}`;
  if (!sqlitePackage()) return new MusterError(`The package ${PACKAGE} is not installed: ${install}.`);
  return new MusterError(
    NEEDS_COMPILING
      ? `SQLite is not yet compiled for Node ${process.versions.node}: run \`muster doctor\`, which compiles it.`
      : `${PACKAGE} has no binary that loads on ${platform()}: run \`npm run build-release\` in ${sqlitePackage()}.`,
  );
}

function findAddon(): object | undefined {
  const folder = sqlitePackage();
  if (!folder) return undefined;
  return NEEDS_COMPILING
    ? (loadBinding(compiledBinding(folder)) ?? loadBinding(cachedBinding(folder)))
    : (loadBinding(join(folder, 'prebuilds', `${platform()}.node`)) ?? loadBinding(compiledBinding(folder)));
}

function platform(): string {
  const maps = '/proc/self/maps';
  const musl = process.platform === 'linux' && existsSync(maps) && readFileSync(maps, 'latin1').includes('/ld-musl-');
  return `${process.platform}${musl ? 'musl' : ''}-${process.arch}`;
}
