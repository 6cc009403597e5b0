import { mkdirSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { codeOf, isMusterError, MusterError, messageOf } from '../errors.ts';
import { ensureIgnoredFolder } from '../store/ignored-folder.ts';
import { refuseLinks } from '../store/links.ts';
import { writeOwnFile } from '../store/write-own-file.ts';
import { localTime } from '../text/local-time.ts';
import { fileSlug } from './file-slug.ts';

/** Set only while `interceptReports` runs. */
let intercepted: { folder: string; files: Map<string, string> } | undefined;

/** Makes `.muster/<kind>/<branch-slug>/<YYYY-MM-DD_HHMM>/`, in local time, adding `-2`, `-3`… when it is taken. */
export function claimReportFolder(root: string, kind: 'reviews' | 'maps', branch: string, at: Date): string {
  return intercepted?.folder ?? claim(join(ensureIgnoredFolder(root, kind), fileSlug(branch)), minuteOf(at));
}

/** Makes `.muster/diagnoses/<day>_<run>/`. It may be taken by a branch's own files, or by a run of a lost store. */
export function claimDiagnosisFolder(root: string, run: string): string {
  return claim(ensureIgnoredFolder(root, 'diagnoses'), `${localTime(Date.now()).slice(0, 10)}_${run}`);
}

/** Gives the reports that `work` would write, by their paths, and writes none. A folder that it claims is `folder`. */
export function interceptReports(folder: string, work: () => void): Map<string, string> {
  const files = new Map<string, string>();
  intercepted = { folder, files };
  try {
    work();
    return files;
  } finally {
    intercepted = undefined;
  }
}

function claim(parent: string, name: string): string {
  refuseLinks(parent);
  return writing(parent, () => {
    mkdirSync(parent, { recursive: true });
    for (let attempt = 1; ; attempt++) {
      const folder = join(parent, name + (attempt > 1 ? `-${attempt}` : ''));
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
    if (intercepted) intercepted.files.set(path, text);
    else writing(folder, () => writeOwnFile(path, text));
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
    if (isMusterError(error)) throw error;
    const cause = codeOf(error) ?? messageOf(error);
    throw new MusterError(`Cannot write the report in ${folder} (${cause}); make it a writable folder and run again.`);
  }
}
