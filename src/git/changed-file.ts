export interface Hunk {
  oldStart: number;
  oldCount: number;
  newStart: number;
  newCount: number;
  /** What git prints after the second `@@`. */
  heading: string;
  /** Decoded, without line ends, each starting with ' ', '+' or '-'. */
  lines: string[];
}

export type LeftOutReason = 'lockfile' | 'generated' | 'vendored' | 'minified' | 'binary' | 'too large' | 'excluded';

/** One path of a change, without its text. Small enough to store. */
export interface FileEntry {
  /** The new path, or the old one of a deleted file. */
  path: string;
  /** Differs from `path` only after a rename. */
  oldPath: string;
  status: 'added' | 'modified' | 'deleted' | 'renamed';
  kind: 'file' | 'symlink' | 'submodule';
  /** Null on the side where the file does not exist. */
  oldBlob: string | null;
  newBlob: string | null;
  /** Such as "100644 → 100755". */
  modeChange?: string;
  added: number;
  removed: number;
  leftOut?: LeftOutReason;
}

export interface ChangedFile extends FileEntry {
  hunks: Hunk[];
}
