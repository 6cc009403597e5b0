import { resolve } from 'node:path';
import type { Flag, Request } from '../../engine/workflow.ts';
import { MusterError } from '../../errors.ts';
import { fromRoot, userPath } from '../../git/from-root.ts';
import type { Repository } from '../../git/repository.ts';
import { openWorktree } from '../../git/worktrees.ts';
import { rejectRivals } from '../review/options.ts';
import { namesPull } from '../review/pull-target.ts';

export interface ResolveOptions {
  ids: string[];
  /** Only findings in these files, folders or globs. */
  paths: string[];
  /** A pull request's number or URL. */
  pull?: string;
  /** A run, or the name of a report's folder. */
  review?: string;
  /** Absolute paths. */
  from: string[];
  comments: boolean;
  all: boolean;
}

export const RESOLVE_FLAGS: Flag[] = [
  { usage: '--review <run or timestamp>', help: 'the findings of this review, not the latest' },
  { usage: '--pr <number>', help: 'work where this pull request is checked out, as #42 does' },
  { usage: '--from <file>', help: "another tool's feedback: SARIF, JSON, Markdown or text", repeatable: true },
  { usage: '--pr-comments', help: "the pull request's unresolved threads" },
  { usage: '--all', help: 'resolve in every worktree that has open findings' },
];

const FINDING_ID = /^f\d+$/i;

export function resolveOptions(repo: Repository, { cwd, words, paths, flags: given }: Request): ResolveOptions {
  const flags = given as { review?: string; pr?: string; from?: string[]; path?: string };
  if (flags.path !== undefined) openWorktree(resolve(cwd, flags.path));
  const parts = words.flatMap((word) => word.split(',')).filter(Boolean);
  const stray = parts.find((word) => !FINDING_ID.test(word) && !namesPull(word));
  if (stray !== undefined) {
    throw new MusterError(
      `"${stray}" is no finding (f3) or pull request (#42). A review goes after --review, a file of feedback after --from, and paths after --.`,
    );
  }
  const [pull, second] = [...parts.filter(namesPull), ...(flags.pr === undefined ? [] : [flags.pr])];
  if (second !== undefined) throw new MusterError(`Both ${pull} and ${second} name a pull request: give only one.`);
  const ids = [...new Set(parts.filter((word) => FINDING_ID.test(word)).map((word) => word.toLowerCase()))].sort();
  const [all, comments] = [given.all === true, given.prComments === true];
  const from = [...new Set((flags.from ?? []).map((file) => userPath(repo, cwd, file)))];
  const choices = { '--all': all, 'a finding id': ids[0], '--review': flags.review !== undefined };
  rejectRivals({ ...choices, [from[0] ? '--from' : '--pr-comments']: from.length > 0 || comments });
  rejectRivals({ '--all': all, 'a pull request': pull });
  rejectRivals({ '--all': all, '--path': flags.path });
  const limits = paths.map((path) => fromRoot(repo, cwd, path));
  return { ids, paths: limits, pull, review: flags.review, from, comments, all };
}

/** Whether the request says nothing of what to resolve. */
export function isPlainResolve({ ids, paths, pull, review, from, comments, all }: ResolveOptions): boolean {
  return ids.length + paths.length + from.length === 0 && !pull && review === undefined && !comments && !all;
}
