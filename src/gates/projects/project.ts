import type { GateKind } from '../../store/tasks.ts';

/** One folder of the working tree. Paths are relative to it. */
export interface Folder {
  /** What git does not ignore, at any depth. */
  files: readonly string[];
  /** Whether it is on disk, ignored or not. */
  has(path: string): boolean;
  /** Empty if there is no such file. */
  read(path: string): string;
}

/** What one toolchain offers in a folder. Its commands run from that folder. */
export interface Project {
  source: string;
  commands: Partial<Record<GateKind, string>>;
  /** The command for only these test files, if they are all this toolchain's and it can run them alone. */
  testsOf?(files: readonly string[]): string | undefined;
}
