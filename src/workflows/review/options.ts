import { resolve } from 'node:path';
import type { Flag, Request } from '../../engine/workflow.ts';
import { MusterError } from '../../errors.ts';
import { userPath } from '../../git/from-root.ts';
import type { Repository } from '../../git/repository.ts';
import type { TargetRequest } from '../../git/target-types.ts';
import { openWorktree } from '../../git/worktrees.ts';
import { FORMAT_FLAG, type Format, formatNamed } from '../../report/formats.ts';
import type { ReviewResult } from '../../report/review-result.ts';
import { readUserFile } from '../../text/read-user-file.ts';
import { maskSecrets } from '../../text/secrets.ts';
import { amountFlag } from '../amount-flag.ts';
import { namesPull } from './pull-target.ts';
import { sortWords } from './sort-words.ts';

export interface ReviewOptions {
  target: TargetRequest;
  depth: ReviewResult['depth'];
  team?: string;
  add: string[];
  requirements: string | null;
  full: boolean;
  /** A pull request's number or URL. */
  pull?: string;
  ensurePull: boolean;
  post: boolean;
  all: boolean;
  /** Absolute paths. */
  sarif: string[];
  format?: Format;
  /** Set to resolve and review again until approved. Without `rounds`, the config gives the limit. */
  fix?: { rounds?: number };
  /** Set by a caller that has already asked about the number of agents. */
  sizeAccepted?: boolean;
}

export const REVIEW_FLAGS: Flag[] = [
  { usage: '--base <ref>', help: 'compare against this branch or commit' },
  { usage: '--staged', help: 'only what is staged' },
  { usage: '--unstaged', help: 'only what is not staged' },
  { usage: '--spec <file>', help: 'a file of requirements', repeatable: true },
  { usage: '--requirements <text>', help: 'requirements in your own words' },
  { usage: '--quick', help: 'reviewers only: no lead and no discourse' },
  { usage: '--deep', help: 'one agent for each core and matching focus' },
  { usage: '--team <seats>', help: 'set the team, such as principal:2,quality:2' },
  { usage: '--add <focus>', help: 'add a reviewer to the team', repeatable: true },
  { usage: '--no-agents', help: 'run the built-in checks alone' },
  { usage: '--full', help: 'review everything, even what was reviewed before' },
  { usage: '--all', help: 'review every worktree that has work' },
  { usage: '--pr <number>', help: 'review a pull request, as #42 or its URL does' },
  { usage: '--ensure-pr', help: 'commit, push and open the pull request first, after asking' },
  { usage: '--post', help: 'post the review to its pull request' },
  { usage: '--sarif <file>', help: "another tool's results, to join the findings", repeatable: true },
  { usage: '--fix', help: 'resolve the findings and review again, until approved' },
  { usage: '--rounds <number>', help: 'with --fix, the most rounds of fixes' },
  FORMAT_FLAG,
];

const MAX_REQUIREMENTS = 60_000;
const MAX_ROUNDS = 20;

export function reviewOptions(repo: Repository, request: Request): ReviewOptions {
  const flags = request.flags as {
    base?: string;
    staged?: boolean;
    unstaged?: boolean;
    spec?: string[];
    requirements?: string;
    team?: string;
    add?: string[];
    full?: boolean;
    pr?: string;
    sarif?: string[];
    format?: string;
    path?: string;
  };
  if (flags.path !== undefined) openWorktree(resolve(request.cwd, flags.path));
  const [first = '', ...rest] = request.words;
  const named = namesPull(first) ? first : undefined;
  const { ref, paths, text } = sortWords(repo, named ? { ...request, words: rest } : request);
  rejectRivals({
    [`"${ref}"`]: ref,
    [`"${named}"`]: named,
    '--pr': flags.pr,
    '--ensure-pr': request.flags.ensurePr,
    '--all': request.flags.all,
  });
  const pull = named ?? flags.pr;
  const index = { '--staged': flags.staged, '--unstaged': flags.unstaged };
  if (pull) rejectRivals({ 'a pull request': pull, '--base': flags.base, ...index });
  if (request.flags.ensurePr) rejectRivals({ '--ensure-pr': true, ...index });
  rejectRivals({ '--all': request.flags.all, '--path': flags.path });
  const specs = (flags.spec ?? []).map((file) => readSpec(repo, request.cwd, file));
  const requirements = [text, flags.requirements, ...specs].filter(Boolean).join('\n\n').trim();
  if (requirements.length > MAX_REQUIREMENTS) {
    throw new MusterError(
      `The requirements are over ${MAX_REQUIREMENTS} characters. Give the part that this change is for.`,
    );
  }
  return {
    target: { ref, paths, base: flags.base, staged: flags.staged, unstaged: flags.unstaged },
    depth: depthOf(request),
    team: flags.team,
    add: (flags.add ?? []).flatMap((entry) => entry.split(',')),
    requirements: maskSecrets(requirements) || null,
    full: flags.full ?? false,
    pull,
    ensurePull: request.flags.ensurePr === true,
    post: request.flags.post === true,
    all: request.flags.all === true,
    sarif: (flags.sarif ?? []).map((file) => userPath(repo, request.cwd, file)),
    format: flags.format === undefined ? undefined : formatNamed(flags.format),
    fix: fixOf(request, pull ?? (ref === repo.currentBranch() ? undefined : ref)),
  };
}

/** Whether the request is simply for this worktree's work. */
export function isPlainTarget({ target, pull, sarif }: ReviewOptions): boolean {
  return !target.ref && !target.staged && !target.unstaged && !target.paths?.length && !pull && sarif.length === 0;
}

export function rejectRivals(choices: Record<string, unknown>): void {
  const [one, other] = Object.keys(choices).filter((name) => choices[name]);
  if (other) throw new MusterError(`${one} cannot be combined with ${other}: give only one.`);
}

/** `other` is a target that is not this worktree's work. */
function fixOf(request: Request, other: string | undefined): ReviewOptions['fix'] {
  const { flags } = request;
  if (!flags.fix) {
    if (flags.rounds !== undefined) throw new MusterError('--rounds limits --fix: give both, or neither.');
    return undefined;
  }
  const target = other ?? ((flags.staged && '--staged') || (flags.unstaged && '--unstaged'));
  if (target) {
    throw new MusterError(
      `--fix edits this worktree and reviews all its work, so it cannot take "${target}": check out what you want fixed, and give no target.`,
    );
  }
  // Its fixes are not pushed, so the last review is not of the pull request.
  rejectRivals({
    '--fix': true,
    '--post': flags.post,
    '--ensure-pr': flags.ensurePr,
    '--no-agents': flags.agents === false,
  });
  return { rounds: amountFlag(request, 'rounds', MAX_ROUNDS) };
}

function depthOf({ flags }: Request): ReviewOptions['depth'] {
  if (flags.quick && flags.deep) throw new MusterError('--quick and --deep contradict each other. Give one of them.');
  if (flags.agents === false) return 'checks';
  if (flags.quick) return 'quick';
  return flags.deep ? 'deep' : 'standard';
}

function readSpec(repo: Repository, cwd: string, file: string): string {
  const text = readUserFile(userPath(repo, cwd, file), '--spec').trim();
  if (!text) throw new MusterError(`--spec: ${file} is empty. Write the requirements in it, or leave the flag out.`);
  return text;
}
