import { mkdirSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { codeOf, MusterError, messageOf } from '../errors.ts';
import { ensureIgnoredFolder } from '../store/ignored-folder.ts';
import { writeWhole } from '../text/write-whole.ts';
import { fileSlug } from './file-slug.ts';

/** Makes `.muster/<kind>/<branch-slug>/<YYYY-MM-DD_HHMM>/`, in local time, adding `-2`, `-3`… when it is taken. */
export function claimReportFolder(root: string, kind: 'reviews' | 'maps', branch: string, at: Date): string {
  const parent = join(ensureIgnoredFolder(root, kind), fileSlug(branch));
  return writing(parent, () => {
    mkdirSync(parent, { recursive: true });
    for (let attempt = 1; ; attempt++) {
      const folder = join(parent, minuteOf(at) + (attempt > 1 ? `-${attempt}` : ''));
      try {
        // Without `recursive`, mkdir succeeds for exactly one of any processes that race for a name.
        mkdirSync(folder);
        return folder;
      } catch (error) {
        if (codeOf(error) !== 'EEXIST') throw error;
      }
    }
  });
}

/** Writes files by their path within `folder`. A reader never sees half of one. */
export function writeReportFiles(folder: string, files: Record<string, string>): void {
  for (const [name, text] of Object.entries(files)) {
    const path = resolve(folder, name);
    if (!path.startsWith(resolve(folder) + sep)) throw new Error(`Report file ${name} is outside its folder.`);
    writing(folder, () => writeWhole(path, text));
  }
}

function minuteOf(at: Date): string {
  const two = (value: number): string => String(value).padStart(2, '0');
  return `${at.getFullYear()}-${two(at.getMonth() + 1)}-${two(at.getDate())}_${two(at.getHours())}${two(at.getMinutes())}`;
}

function writing<T>(folder: string, write: () => T): T {
  try {
    return write();
  } catch (error) {
    const cause = codeOf(error) ?? messageOf(error);
    throw new MusterError(`Cannot write the report in ${folder} (${cause}); make it a writable folder and run again.`);
  }
}
