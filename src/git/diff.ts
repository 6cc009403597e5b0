import { MusterError } from '../errors.ts';
import { decodeText, isBinary } from '../text/decode.ts';
import type { ChangedFile, Hunk } from './changed-file.ts';
import { diffTexts } from './diff-texts.ts';
import { eachBlob, LARGEST_FILE_BYTES } from './each-blob.ts';
import { FIND_RENAMES, idOrNull, LIST_OPTIONS, listChanges, NOT_KNOWLEDGE, parseRaw } from './list-changes.ts';
import { PATCH_OPTIONS, PATCH_SETTINGS, parseHunks, splitPatch } from './patch.ts';
import { OBJECT_ID, type Repository } from './repository.ts';
import { TooMuchOutput } from './run-git.ts';

export const MOST_DIFF_BYTES = 200 * 2 ** 20;
export const MOST_DIFF_LINES = 5_000_000;
/** Memory goes by lines more than by bytes. */
const MOST_LINES_IN_FILE = 500_000;
/** Of paths on one command line. Windows allows 32,767 characters in all. */
const MOST_CHARACTERS = 24_000;

/** What changed between two commits or trees, in git's order of paths. Callers share the hunks, so do not change them. */
export function diffFiles(repo: Repository, base: string, head: string, paths: readonly string[] = []): ChangedFile[] {
  const read = (): ChangedFile[] => readChange(repo, base, head, paths);
  // A name can move.
  if (!OBJECT_ID.test(base) || !OBJECT_ID.test(head)) return read();
  return repo.diffs.get([base, head, ...paths].join('\0'), read).map((file) => ({ ...file }));
}

function readChange(repo: Repository, base: string, head: string, paths: readonly string[]): ChangedFile[] {
  const bodies = new Map<string, Buffer>();
  let room = MOST_DIFF_BYTES;
  const readPatch = (pathspecs: readonly string[]): ChangedFile[] => {
    const settings = [...PATCH_SETTINGS, '-c', `core.bigFileThreshold=${LARGEST_FILE_BYTES}`];
    const options = [...LIST_OPTIONS, ...FIND_RENAMES, ...PATCH_OPTIONS, '--end-of-options'];
    const args = [...settings, 'diff-tree', ...options, base, head, '--', ...pathspecs];
    const output = repo.gitBytes(args, { mostOutput: Math.max(1, room) });
    if (output.length === 0) return [];
    room -= output.length;
    // An empty record parts the list of files from the patch.
    const gap = output.indexOf('\0\0');
    for (const [blobs, body] of bodiesByBlobs(output.subarray(gap + 2))) bodies.set(blobs, body);
    return parseRaw(output.toString('utf8', 0, gap));
  };
  // What lies outside the limits may be huge, so its patch is never made.
  const files = paths.length > 0 ? listChanges(repo, { base, head, paths }, 'similar') : readPatch([NOT_KNOWLEDGE]);
  if (paths.length > 0) for (const pathspecs of inBatches(files)) readPatch(pathspecs);

  const undecided: ChangedFile[] = [];
  let lines = 0;
  for (const file of files) {
    const body = bodies.get(`${file.oldBlob}..${file.newBlob}`);
    if (body === undefined || body.length === 0 || body.includes(0)) undecided.push(file);
    else if (hasTooManyLines(body)) file.leftOut = 'too large';
    else setHunks(file, parseHunks(body));
    for (const hunk of file.hunks) lines += hunk.lines.length;
    if (lines > MOST_DIFF_LINES) throw new TooMuchOutput();
  }
  diffByContent(repo, undecided, room);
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

/** Pathspecs for these files, with both ends of a rename in one batch. */
function* inBatches(files: readonly ChangedFile[]): Generator<string[]> {
  let batch: string[] = [];
  let length = 0;
  for (const [index, { path, oldPath }] of files.entries()) {
    const pathspecs = [...new Set([path, oldPath])].map((each) => `:(top,literal)${each}`);
    batch.push(...pathspecs);
    length += pathspecs.join(' ').length;
    if (length < MOST_CHARACTERS && index < files.length - 1) continue;
    yield batch;
    [batch, length] = [[], 0];
  }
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
function diffByContent(repo: Repository, files: readonly ChangedFile[], room: number): void {
  const texts = new Map<string | null, string>();
  const ids = files.flatMap((file) => [file.oldBlob, file.newBlob]).filter((id) => id !== null);
  const edited = new Set(files.flatMap(({ oldBlob, newBlob }) => (oldBlob === newBlob ? [] : [oldBlob, newBlob])));
  const binary = new Set<string | null>();
  let held = 0;
  for (const [id, bytes] of eachBlob(repo, ids)) {
    if (isBinary(bytes)) {
      binary.add(id);
      continue;
    }
    if (edited.has(id) && hasTooManyLines(bytes)) continue;
    if (edited.has(id)) held += bytes.length;
    if (held > room) throw new TooMuchOutput();
    texts.set(id, edited.has(id) ? decodeText(bytes) : '');
  }

  const pairs = files.map((file): [string, string] => {
    const shown = file.newBlob ?? file.oldBlob;
    if (file.kind === 'submodule') texts.set(shown, `Subproject commit ${shown}\n`);
    if (texts.has(shown)) return [texts.get(file.oldBlob) ?? '', texts.get(file.newBlob) ?? ''];
    file.leftOut = binary.has(shown) ? 'binary' : 'too large';
    return ['', ''];
  });
  const hunks = diffTexts(pairs);
  for (const [index, file] of files.entries()) setHunks(file, hunks[index] ?? []);
}

function hasTooManyLines(bytes: Buffer): boolean {
  if (bytes.length <= MOST_LINES_IN_FILE) return false;
  let lines = 0;
  for (let at = bytes.indexOf(0x0a); at >= 0; at = bytes.indexOf(0x0a, at + 1)) {
    if (++lines > MOST_LINES_IN_FILE) return true;
  }
  return false;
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
