import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './claude.ts';
import { parseJson } from './parse-json.ts';
import { cleanEnv, tempDir } from './repo.ts';

let env;

/** Fires a hook as the client does. A string is sent as it is. */
export function fireHook(name, cwd, input, extraEnv = {}) {
  // Temporary folders go at the end of each test file.
  if (!env || !existsSync(env.HOME)) {
    require(join(ROOT, 'launcher', 'build.js')).ensureBuilt('cli');
    env = cleanEnv({ TMPDIR: tempDir() });
  }
  const { status, stdout, stderr } = spawnSync(process.execPath, [join(ROOT, 'hooks', `${name}.js`)], {
    cwd,
    env: { ...env, ...extraEnv },
    input: typeof input === 'string' ? input : JSON.stringify({ session_id: 's1', cwd, ...input }),
    encoding: 'utf8',
    timeout: 60_000,
  });
  return { code: status, stdout, stderr, output: parseJson(stdout) };
}
