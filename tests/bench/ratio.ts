import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cleanEnv, tempDir } from '../support/repo.ts';

const env = cleanEnv();
export const EMPTY_SCRIPT = join(tempDir(), 'empty.js');
writeFileSync(EMPTY_SCRIPT, '');

function run({ command = process.execPath, args, cwd, input, before, check }) {
  before?.();
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, input, env, maxBuffer: Number.POSITIVE_INFINITY });
  const time = performance.now() - started;
  if (status !== 0) throw new Error(`${args.join(' ')} exited with ${status}: ${stderr}`);
  check?.(stdout.toString());
  return time;
}

/**
 * The median ratio of a whole process's time to that of another, or of several added up.
 * They take turns, so that the machine's moods fall on both alike.
 */
export function timeRatio(measured, baseline, rounds) {
  run(measured);
  const ratios = Array.from(
    { length: rounds },
    () => run(measured) / [baseline].flat().reduce((sum, each) => sum + run(each), 0),
  );
  return ratios.sort((a, b) => a - b)[rounds >> 1];
}

/** A Node process's peak resident memory, in megabytes. */
export function peakMemory(each) {
  const folder = tempDir();
  const [probe, result] = [join(folder, 'probe.js'), join(folder, 'peak')];
  // On Linux, maxRSS starts at that of the parent process, so the kernel's own mark is read instead.
  const peak = `process.platform === 'linux' ? /VmHWM:\\s*(\\d+)/.exec(fs.readFileSync('/proc/self/status', 'utf8'))[1] : process.resourceUsage().maxRSS`;
  writeFileSync(
    probe,
    `const fs = require('fs'); process.on('exit', () => fs.writeFileSync(${JSON.stringify(result)}, String(${peak})));`,
  );
  run({ ...each, args: ['--require', probe, ...each.args] });
  return Number(readFileSync(result, 'utf8')) / 1024;
}
