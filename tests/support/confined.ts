// Muster's processes under real limits of the system, which hold for root too.
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from './claude.ts';
import { parseJson } from './parse-json.ts';
import { cleanEnv, tempDir } from './repo.ts';

const NOBODY = 65534;

/** `script` is a path from the root. With `blocks`, no file may grow past that many times 512 bytes. */
export function runConfined(repo, script, args, { input = '', blocks = 'unlimited', plainUser = false, env = {} }) {
  require(join(ROOT, 'launcher', 'build.js')).ensureBuilt('cli');
  const own = cleanEnv({ ...env, TMPDIR: tempDir() });
  const dropsRoot = plainUser && process.getuid() === 0;
  const handOver = (id) => dropsRoot && execFileSync('chown', ['-R', `${id}`, repo.dir, own.HOME, own.TMPDIR]);
  handOver(NOBODY);
  const command = ['-c', `ulimit -f ${blocks}; exec "$@"`, 'sh', process.execPath, join(ROOT, script), ...args];
  const options = { cwd: repo.dir, env: own, input, encoding: 'utf8', ...(dropsRoot && { uid: NOBODY, gid: NOBODY }) };
  const { status, stdout, stderr } = spawnSync('/bin/sh', command, options);
  handOver(0);
  return { code: status, stdout, stderr, json: parseJson(stdout) };
}
