import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/claude.ts';
import { atMost } from './figures.ts';
import { largeRepository } from './large-repository.ts';
import { EMPTY_SCRIPT, peakMemory, timeRatio } from './ratio.ts';

const ROUNDS = 3;

/** A review's start in a repository that Muster has never seen. `snapshot` also drops the objects that one wrote. */
function firstSpawn(repo, { flags = [], snapshot = false } = {}) {
  const objects = join(repo.dir, '.git', 'objects');
  return {
    args: [join(ROOT, 'bin', 'muster'), 'start', 'review', '--yes', '--json', ...flags],
    cwd: repo.dir,
    before() {
      const loose = readdirSync(objects).filter((name) => snapshot && name.length === 2);
      for (const path of ['.muster', '.git/muster', '.git/refs/muster', ...loose.map((name) => `.git/objects/${name}`)])
        rmSync(join(repo.dir, path), { recursive: true, force: true });
    },
    check(output) {
      if (JSON.parse(output).step !== 'spawn') throw new Error(`The first step is no spawn: ${output.slice(0, 300)}`);
    },
  };
}

export function benchLarge() {
  const repo = largeRepository(1000);
  repo.git('diff', '--output=.git/change', 'main');
  const hunks = repo.read('.git/change').match(/^@@/gm).length;
  if (hunks !== 25_000) throw new Error(`The change has ${hunks} hunks, not 25,000.`);

  const baseline = [{ command: 'git', args: ['diff', 'main'], cwd: repo.dir }, { args: [EMPTY_SCRIPT] }];
  const measure = (name, start) => {
    atMost(`${name}: time over git diff and Node's start`, timeRatio(start, baseline, ROUNDS), 10);
    atMost(`${name}: peak MB`, peakMemory(start), 300);
  };
  measure('uncommitted', firstSpawn(repo, { snapshot: true }));
  repo.commit();
  measure('committed', firstSpawn(repo));
  measure('--quick', firstSpawn(repo, { flags: ['--quick'] }));
  const small = largeRepository(100).commit();
  atMost('1,000 files over 100', timeRatio(firstSpawn(repo), firstSpawn(small), ROUNDS), 12);
}
