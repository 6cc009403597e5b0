import type { Repository } from '../git/repository.ts';
import type { Outcome } from '../store/runs.ts';
import type { Store } from '../store/store.ts';
import type { Flow } from './flow.ts';

/** The key under which a run's input is stored. */
export const INPUT = 'input';

export interface Workspace {
  repo: Repository;
  store: Store;
}

/** What the user asked for, from a terminal or a slash command. */
export interface Request {
  /** The folder that relative paths start from. */
  cwd: string;
  words: string[];
  /** The words after `--`. */
  paths: string[];
  flags: Record<string, string | string[] | boolean | undefined>;
}

export interface Flag {
  /** As in help: "--base <ref>". */
  usage: string;
  help: string;
  repeatable?: boolean;
}

export interface Prepared<Input> {
  lane: string;
  branch: string;
  input: Input;
  /** Whether the lane's unfinished run, which has this earlier input, serves the request. */
  resumes(earlier: Input): boolean;
}

export interface Workflow<Input = unknown> {
  name: string;
  description: string;
  /** Its words, as in help: "[target...]". */
  words: string;
  flags: Flag[];
  /** Checks the request and pins its input. Where there is nothing to do, gives the outcome at once. */
  prepare(workspace: Workspace, request: Request, warn: (message: string) => void): Prepared<Input> | Outcome;
  /** Runs again from the top at every step, so each effect must go through `flow`. */
  run(flow: Flow, input: Input): Outcome;
}

export interface Checked<Report> {
  faults: string[];
  /** With faults, the part that is still valid, if any is. */
  report?: Report;
}

export interface Edits {
  /** The paths and globs that it may write. None means that it only runs commands. */
  scope: string[];
  /** Whether it may also create test files that do not exist yet. */
  newTests?: boolean;
  /** The project's commands that it may run, with any further arguments, where nobody is there to be asked. */
  commands: string[];
}

export interface JobSpec<Report = unknown> {
  name: string;
  /** A file in `agents/`. */
  role: string;
  model: string;
  files: string[];
  /** Set for an agent that edits or runs code, in its flow's worktree. Any other only reads. */
  edits?: Edits;
  /** Called only when the job is handed out. */
  brief(id: string): string;
  check(report: Record<string, unknown>): Checked<Report>;
}

export type JobResult<Report> = { id: string; name: string } & (
  | { report: Report; failure?: undefined }
  | { report?: undefined; failure: string }
);
