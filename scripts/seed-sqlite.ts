// Tests run Muster with a temporary HOME. This puts the compiled binding both in the checkout, where they
// find it, and in the user's cache, from which the install tests and the next fresh clone take it.
import { copyFileSync, mkdirSync, renameSync } from 'node:fs';
import { dirname } from 'node:path';
import { messageOf } from '../src/errors.ts';
import { prepareSqlite } from '../src/store/build-sqlite.ts';
import { cachedBinding, compiledBinding, loadBinding, NEEDS_COMPILING, sqlitePackage } from '../src/store/sqlite.ts';

function seed(from: string, to: string): void {
  if (loadBinding(to)) return;
  mkdirSync(dirname(to), { recursive: true });
  copyFileSync(from, `${to}.${process.pid}`);
  renameSync(`${to}.${process.pid}`, to);
}

try {
  prepareSqlite(console.error);
  const folder = sqlitePackage();
  if (folder && NEEDS_COMPILING) {
    seed(cachedBinding(folder), compiledBinding(folder));
    seed(compiledBinding(folder), cachedBinding(folder));
  }
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 2;
}
