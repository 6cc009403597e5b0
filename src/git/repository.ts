import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { MusterError } from '../errors.ts';
import { fullDisk, isDiskFull, NO_SPACE } from '../process/full-disk.ts';
import { decodeText, isBinary } from '../text/decode.ts';
import type { ChangedFile } from './changed-file.ts';
import { eachBlob } from './each-blob.ts';
import { type Location, locateRepository } from './locate.ts';
import { runLocking } from './locks.ts';
import { Recent } from './recent.ts';
import { type GitOptions, type GitResult, reasonOf, runGit } from './run-git.ts';

export const OBJECT_ID = /^([0-9a-f]{40}|[0-9a-f]{64})$/;
const LISTINGS_KEPT = 8;
const DIFFS_KEPT = 4;
const BLOB_BYTES_KEPT = 32 * 2 ** 20;

interface Options extends GitOptions {
  /** The repository's lock files that the command takes, so that they can be cleared after a kill. */
  locks?: readonly string[];
}

/** One working tree and its objects. */
export class Repository implements Location {
  readonly root: string;
  readonly gitDir: string;
  readonly commonDir: string;
  /** For `diffFiles`, which several stages of one command ask for the same change. */
  readonly diffs = new Recent<readonly ChangedFile[]>(DIFFS_KEPT);
  private readonly listings = new Recent<Map<string, string>>(LISTINGS_KEPT);
  private readonly trees = new Recent<string>(LISTINGS_KEPT);
  private readonly blobs = new Map<string, Buffer>();
  private blobBytes = 0;
  private emptyTreeId: string | undefined;

  constructor(location: Location) {
    this.root = location.root;
    this.gitDir = location.gitDir;
    this.commonDir = location.commonDir;
  }

  /** The repository that holds `dir`, once git has agreed to work in it. */
  static open(dir: string): Repository {
    const path = resolve(dir);
    if (!existsSync(path)) throw new MusterError(`There is no folder ${path}: check the path.`);
    if (!statSync(path).isDirectory()) throw new MusterError(`${path} is a file: give the repository's folder.`);
    const location = locateRepository(path);
    const probe = runGit(path, ['rev-parse', '--is-bare-repository']);
    if (/dubious ownership|unsafe repository/.test(probe.stderr)) {
      const root = location?.root ?? path;
      throw new MusterError(
        `${root} belongs to another user, so git refuses it: if you trust it, run \`git config --global --add safe.directory ${JSON.stringify(root)}\`.`,
      );
    }
    if (probe.status !== 0 && !probe.stderr.includes('not a git repository')) {
      throw new MusterError(`git cannot read ${path} (${reasonOf(probe)}): mend that, then try again.`);
    }
    if (textOf(probe.stdout) === 'true') {
      throw new MusterError(`${path} is a bare repository: run Muster in a clone or a worktree of it.`);
    }
    if (probe.status !== 0 || location === null) {
      throw new MusterError(`${path} is not a git repository: run Muster inside one, or run \`git init\` first.`);
    }
    return new Repository(location);
  }

  /** Git's output without its last newline. Throws if git fails. */
  git(args: readonly string[], options?: Options): string {
    return textOf(this.gitBytes(args, options));
  }

  /** Null if git fails. */
  tryGit(args: readonly string[], options?: Options): string | null {
    const result = this.run(args, options);
    return result.status === 0 ? textOf(result.stdout) : null;
  }

  gitBytes(args: readonly string[], options?: Options): Buffer {
    const result = this.run(args, options);
    if (result.status === 0) return result.stdout;
    const verb = args.find((arg, index) => !arg.startsWith('-') && args[index - 1] !== '-c');
    const failure = `git ${verb} failed in ${this.root}: ${reasonOf(result)}`;
    throw NO_SPACE.test(result.stderr) || isDiskFull(this.gitDir) ? fullDisk(failure) : new MusterError(`${failure}.`);
  }

  /** The commit that `ref` names. Any text is safe to pass. */
  commitOf(ref: string): string | null {
    // In ":/text" a suffix would be read as more text.
    const name = ref.startsWith(':/') ? this.objectOf(ref) : ref;
    return name ? this.objectOf(`${name}^{commit}`) : null;
  }

  treeOf(revision: string): string {
    return this.git(['rev-parse', `${revision}^{tree}`]);
  }

  /** Null on a detached HEAD. A branch has its name before its first commit. */
  currentBranch(): string | null {
    // Not --short, which answers "heads/x" when a tag is also called x.
    return this.tryGit(['symbolic-ref', '--quiet', 'HEAD'])?.replace(/^refs\/heads\//, '') ?? null;
  }

  /** A commit is its own ancestor. False if either is unknown. */
  isAncestor(ancestor: string, descendant: string): boolean {
    return this.tryGit(['merge-base', '--is-ancestor', '--', ancestor, descendant]) !== null;
  }

  /** Asked of git, because it differs between SHA-1 and SHA-256 repositories. */
  emptyTree(): string {
    this.emptyTreeId ??= this.git(['hash-object', '-t', 'tree', '--stdin'], { input: '' });
    return this.emptyTreeId;
  }

  /** The blob id of each file and symlink in a commit or tree. Callers share the map, so do not change it. */
  listFiles(revision: string): Map<string, string> {
    // Cached by id, since a name can move.
    const id = OBJECT_ID.test(revision) ? revision : this.objectOf(revision);
    if (id === null) throw new MusterError(`There is no revision "${revision}": check its name, or fetch it.`);
    return this.listings.get(id, () => this.readTree(id));
  }

  /** The output of `ls-tree -r -z`. It is kept only for an id, since a name can move. */
  treeListing(revision: string): string {
    const read = (): string => this.git(['ls-tree', '-r', '-z', '--full-tree', '--end-of-options', revision]);
    return OBJECT_ID.test(revision) ? this.trees.get(revision, read) : read();
  }

  /** Ids that name no blob are absent from the result. Callers share the bytes, so do not change them. */
  readBlobs(ids: Iterable<string>, mostOutput?: number): Map<string, Buffer> {
    const wanted = [...new Set(ids)].filter((id) => OBJECT_ID.test(id));
    const unread = wanted.filter((id) => !this.blobs.has(id));
    for (const [id, bytes] of this.catFiles(unread, mostOutput)) {
      this.blobs.set(id, bytes);
      this.blobBytes += bytes.length;
    }
    const blobs = new Map<string, Buffer>();
    for (const id of wanted) {
      const bytes = this.blobs.get(id);
      if (bytes) blobs.set(id, bytes);
    }
    if (this.blobBytes > BLOB_BYTES_KEPT) {
      this.blobs.clear();
      this.blobBytes = 0;
    }
    return blobs;
  }

  /** Decoded. Paths that are missing, folders, binary or too large to read are absent from the result. */
  readTexts(revision: string, paths: Iterable<string>): Map<string, string> {
    const files = this.listFiles(revision);
    const wanted = [...paths];
    const blobs = new Map(
      eachBlob(
        this,
        wanted.flatMap((path) => files.get(path) ?? []),
      ),
    );
    const texts = new Map<string, string>();
    for (const path of wanted) {
      const bytes = blobs.get(files.get(path) ?? '');
      if (bytes !== undefined && !isBinary(bytes)) texts.set(path, decodeText(bytes));
    }
    return texts;
  }

  readText(revision: string, path: string): string | null {
    return this.readTexts(revision, [path]).get(path) ?? null;
  }

  private run(args: readonly string[], options?: Options): GitResult {
    return options?.locks ? runLocking(this, options.locks, args, options) : runGit(this.root, args, options);
  }

  private objectOf(name: string): string | null {
    if (name.startsWith('-') || name.includes('\0')) return null;
    const id = this.tryGit(['rev-parse', '--verify', '--quiet', name]);
    // "^main" verifies too, and prints "^<id>".
    return id !== null && OBJECT_ID.test(id) ? id : null;
  }

  private catFiles(wanted: readonly string[], mostOutput?: number): Map<string, Buffer> {
    const blobs = new Map<string, Buffer>();
    if (wanted.length === 0) return blobs;
    const output = this.gitBytes(['cat-file', '--batch', '--buffer'], { input: `${wanted.join('\n')}\n`, mostOutput });
    let at = 0;
    for (const id of wanted) {
      const start = output.indexOf(0x0a, at) + 1;
      const [, type, size] = output.toString('latin1', at, start - 1).split(' ');
      at = size === undefined ? start : start + Number(size) + 1;
      if (type === 'blob') blobs.set(id, output.subarray(start, at - 1));
    }
    return blobs;
  }

  private readTree(id: string): Map<string, string> {
    const files = new Map<string, string>();
    for (const record of this.treeListing(id).split('\0')) {
      const tab = record.indexOf('\t');
      const [, type, blob] = record.slice(0, tab).split(' ');
      if (type === 'blob' && blob !== undefined) files.set(record.slice(tab + 1), blob);
    }
    return files;
  }
}

function textOf(output: Buffer): string {
  return output.toString('utf8', 0, output.at(-1) === 0x0a ? output.length - 1 : output.length);
}
