import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/claude.ts';
import { atMost } from './figures.ts';
import { largeRepository } from './large-repository.ts';
import { EMPTY_SCRIPT, timeRatio } from './ratio.ts';

/** The computed map of 1,000 files, in a repository that Muster has never seen. */
export function benchMap() {
  const repo = largeRepository(1000).commit();
  const map = {
    args: [join(ROOT, 'bin', 'muster'), 'map', '--no-agents'],
    cwd: repo.dir,
    before() {
      for (const path of ['.muster', '.git/muster']) rmSync(join(repo.dir, path), { recursive: true, force: true });
    },
    check(output) {
      if (!output.includes('1,000 files')) throw new Error(`The map is not of 1,000 files: ${output.slice(0, 300)}`);
    },
  };
  const baseline = [{ command: 'git', args: ['diff', 'main'], cwd: repo.dir }, { args: [EMPTY_SCRIPT] }];
  atMost("--no-agents: time over git diff and Node's start", timeRatio(map, baseline, 3), 10);
}
