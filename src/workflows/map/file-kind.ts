import { fileRole } from '../../context/file-role.ts';
import type { FileEntry } from '../../git/changed-file.ts';
import type { FileKind } from '../../report/map-result.ts';

/** In the order in which a section is read. */
export const KINDS: readonly FileKind[] = ['entry', 'core', 'infrastructure', 'test', 'docs'];

const ENTRY =
  /(^|\/)(bin|cmd|entries|routes|handlers|controllers|pages)\/|(^|\/)(__main__|main|cli|server|app|routes|urls)\.\w+$|Controller\.\w+$/i;
const SUPPORT = /(^|\/)(\.[^/]+|scripts|migrations|infra|deploy|utils?|helpers?)\/|(^|\/)(utils?|helpers?)\.\w+$|\.tf$/;

/** `isRoot`: it imports changed code, and no changed code imports it. */
export function fileKind({ path, leftOut, kind, status }: FileEntry, isRoot: boolean): FileKind {
  const role = fileRole(path);
  if (role === 'test' || role === 'docs') return role;
  if (role === 'config' || leftOut || kind !== 'file' || SUPPORT.test(path)) return 'infrastructure';
  return status !== 'deleted' && (isRoot || ENTRY.test(path)) ? 'entry' : 'core';
}
