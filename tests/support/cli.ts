import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from './claude.ts';
import { parseJson } from './parse-json.ts';
import { cleanEnv } from './repo.ts';

const BIN = join(ROOT, 'bin', 'muster');

/** Runs the CLI as a user does. `json` is undefined unless stdout is one JSON value. */
export function muster(cwd, args, { input = '', env = {}, bin = BIN, node = process.execPath } = {}) {
  const { status, stdout, stderr, error } = spawnSync(node, [bin, ...args], {
    cwd,
    input,
    env: cleanEnv(env),
    encoding: 'utf8',
    maxBuffer: Number.POSITIVE_INFINITY,
  });
  // A verb that fails early leaves its input unread.
  if (error && error.code !== 'EPIPE') throw error;
  return { code: status, stdout, stderr, json: parseJson(stdout) };
}
