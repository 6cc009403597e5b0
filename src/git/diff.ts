import { MusterError } from '../errors.ts';
import { decodeText, isBinary } from '../text/decode.ts';
import type { ChangedFile, FileEntry, Hunk } from './changed-file.ts';
import { diffTexts } from './diff-texts.ts';
import { eachBlob } from './each-blob.ts';
import { PATCH_OPTIONS, PATCH_SETTINGS, parseHunks, splitPatch } from './patch.ts';
import { pathMatcher } from './path-matcher.ts';
import type { Repository } from './repository.ts';

const TREE_OPTIONS = ['-r', '-z', '--raw', '--no-abbrev', '-M', '-l5000', '--ignore-submodules=none'];
/** Muster writes there itself, and its notes must not make a reviewed change look new. */
const NOT_KNOWLEDGE = ':(top,exclude).muster/knowledge/';
const KINDS: Record<string, FileEntry['kind']> = { '120000': 'symlink', '160000': 'submodule' };
const STATUSES: Record<string, FileEntry['status']> = { A: 'added', D: 'deleted', R: 'renamed' };

/** What changed between two commits or trees, in git's order of paths. */
export function diffFiles(repo: Repository, base: string, head: string, paths: readonly string[] = []): ChangedFile[] {
  const options = [...TREE_OPTIONS, ...PATCH_OPTIONS, '--end-of-options'];
  const output = repo.gitBytes([...PATCH_SETTINGS, 'diff-tree', ...options, base, head, '--', NOT_KNOWLEDGE]);
  if (output.length === 0) return [];
  // An empty record parts the list of files from the patch.
  const gap = output.indexOf('\0\0');
  const bodies = bodiesByBlobs(output.subarray(gap + 2));

  // Limits apply after the diff, so that a file moved across one is still a rename.
  const wanted = pathMatcher(paths.length > 0 ? paths : ['.']);
  const files = parseRaw(output.toString('utf8', 0, gap)).filter((file) => wanted(file.path) || wanted(file.oldPath));
  const undecided: ChangedFile[] = [];
  for (const file of files) {
    const body = bodies.get(`${file.oldBlob}..${file.newBlob}`);
    if (body !== undefined && body.length > 0 && !body.includes(0)) setHunks(file, parseHunks(body));
    else undecided.push(file);
  }
  diffByContent(repo, undecided);
  return files;
}

/** The hunks between two blobs' decoded texts. Null stands for no file, and a binary blob has no lines. */
export function diffBlobs(repo: Repository, oldBlob: string | null, newBlob: string | null): Hunk[] {
  if (oldBlob === newBlob) return [];
  const blobs = repo.readBlobs([oldBlob ?? '', newBlob ?? '']);
  const textOf = (id: string | null): string => {
    if (id === null) return '';
    const bytes = blobs.get(id);
    if (bytes === undefined) {
      throw new MusterError(`The file version ${id} is no longer in this repository: review again with --full.`);
    }
    return isBinary(bytes) ? '' : decodeText(bytes);
  };
  return diffTexts([[textOf(oldBlob), textOf(newBlob)]])[0] ?? [];
}

function parseRaw(raw: string): ChangedFile[] {
  const fields = raw.split('\0');
  const files: ChangedFile[] = [];
  for (let at = 0; at < fields.length; ) {
    const [oldMode, newMode, oldId, newId, letters = ''] = (fields[at++] ?? '').slice(1).split(' ');
    const status = STATUSES[letters.charAt(0)] ?? 'modified';
    const oldPath = fields[at++] ?? '';
    const path = status === 'renamed' ? (fields[at++] ?? '') : oldPath;
    const kind = KINDS[(status === 'deleted' ? oldMode : newMode) ?? ''] ?? 'file';
    const [oldBlob, newBlob] = [idOrNull(oldId), idOrNull(newId)];
    const mode = oldBlob && newBlob && oldMode !== newMode ? { modeChange: `${oldMode} → ${newMode}` } : {};
    files.push({ path, oldPath, status, kind, oldBlob, newBlob, ...mode, added: 0, removed: 0, hunks: [] });
  }
  return files;
}

/** Keyed by object ids, which spares parsing the quoted paths of a patch's headers. */
function bodiesByBlobs(patch: Buffer): Map<string, Buffer> {
  const bodies = new Map<string, Buffer>();
  for (const { header, body } of splitPatch(patch)) {
    const ids = /\nindex (\w+)\.\.(\w+)/.exec(header);
    if (ids) bodies.set(`${idOrNull(ids[1])}..${idOrNull(ids[2])}`, body);
  }
  return bodies;
}

/**
 * For files that got no usable patch: those that git or their attributes call binary, UTF-16,
 * changes of type, and plain renames. Only their bytes decide whether they are text.
 */
function diffByContent(repo: Repository, files: readonly ChangedFile[]): void {
  const texts = new Map<string | null, string>();
  const ids = files.flatMap((file) => [file.oldBlob, file.newBlob]).filter((id) => id !== null);
  for (const [id, bytes] of eachBlob(repo, ids)) if (!isBinary(bytes)) texts.set(id, decodeText(bytes));

  const pairs = files.map((file): [string, string] => {
    const shown = file.newBlob ?? file.oldBlob;
    if (file.kind === 'submodule') texts.set(shown, `Subproject commit ${shown}\n`);
    if (texts.has(shown)) return [texts.get(file.oldBlob) ?? '', texts.get(file.newBlob) ?? ''];
    file.leftOut = 'binary';
    return ['', ''];
  });
  const hunks = diffTexts(pairs);
  for (const [index, file] of files.entries()) setHunks(file, hunks[index] ?? []);
}

function setHunks(file: ChangedFile, hunks: Hunk[]): void {
  file.hunks = hunks;
  for (const { lines } of hunks) {
    for (const line of lines) {
      if (line.startsWith('+')) file.added++;
      else if (line.startsWith('-')) file.removed++;
    }
  }
}

function idOrNull(id: string | undefined): string | null {
  return id === undefined || /^0+$/.test(id) ? null : id;
}
