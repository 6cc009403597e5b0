import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MusterError } from '../errors.ts';
import type { Hunk } from './changed-file.ts';
import { PATCH_OPTIONS, PATCH_SETTINGS, parseHunks, splitPatch } from './patch.ts';
import { reasonOf, runGit } from './run-git.ts';
import { withScratch } from './scratch.ts';

/** The hunks of each pair, from one process that sees no repository, and so no attributes. */
export function diffTexts(pairs: readonly (readonly [before: string, after: string])[]): Hunk[][] {
  const hunks: Hunk[][] = pairs.map(() => []);
  if (pairs.every(([before, after]) => before === after)) return hunks;
  withScratch((dir) => {
    for (const side of ['old', 'new']) mkdirSync(join(dir, side));
    pairs.forEach(([before, after], index) => {
      if (before === after) return;
      writeFileSync(join(dir, 'old', String(index)), before);
      writeFileSync(join(dir, 'new', String(index)), after);
    });
    const args = [...PATCH_SETTINGS, 'diff', '--no-index', '--text', '--no-renames', ...PATCH_OPTIONS, 'old', 'new'];
    const env = {
      GIT_DIR: join(dir, 'none'),
      GIT_CONFIG_GLOBAL: '/dev/null',
      GIT_CONFIG_NOSYSTEM: '1',
      GIT_CONFIG_COUNT: '0',
      GIT_CONFIG_PARAMETERS: '',
    };
    const result = runGit(dir, args, { env });
    // 1 means that the files differ.
    if (result.status !== 1) throw new MusterError(`git diff failed: ${reasonOf(result)}.`);
    for (const { header, body } of splitPatch(result.stdout)) {
      hunks[Number(/new\/(\d+)\n/.exec(header)?.[1])] = parseHunks(body);
    }
  });
  return hunks;
}
