import { statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { Interruption } from './interruption.ts';

const LITTLE_BYTES = 2 ** 20;

/** How programs report a full disk, when they give the cause at all. */
export const NO_SPACE = /No space left on device|Disk quota exceeded|ENOSPC/i;

/** Whether this folder's disk, or that of the temporary folder, has next to no room. */
export function isDiskFull(folder: string): boolean {
  return [folder, tmpdir()].some((each) => {
    try {
      const { blocks, bavail, bsize } = statfsSync(each);
      // Some network and virtual file systems give no sizes.
      return blocks > 0 && bavail * bsize < LITTLE_BYTES;
    } catch {
      return false;
    }
  });
}

export function fullDisk(cause: string): Interruption {
  return new Interruption(`The disk is full (${cause}). Free some space and run the command again.`);
}
