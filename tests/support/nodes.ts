import { join } from 'node:path';
import { ROOT } from './claude.ts';

/** The Node that runs the tests, which is 20 in CI, and Node 22: each takes a different SQLite package. */
export const NODES = {
  current: process.execPath,
  22: join(ROOT, 'tests', 'node_modules', 'node22', 'bin', 'node'),
};
