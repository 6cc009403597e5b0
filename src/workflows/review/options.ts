import { existsSync, realpathSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import type { Flag, Request } from '../../engine/workflow.ts';
import { MusterError } from '../../errors.ts';
import type { Repository } from '../../git/repository.ts';
import type { TargetRequest } from '../../git/target-types.ts';
import type { ReviewResult } from '../../report/review-result.ts';
import { readUserFile } from '../../text/read-user-file.ts';

export interface ReviewOptions {
  target: TargetRequest;
  depth: ReviewResult['depth'];
  team?: string;
  add: string[];
  requirements: string | null;
  full: boolean;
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
];

const MAX_REQUIREMENTS = 60_000;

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
  };
  const { ref, paths, text } = sortWords(repo, request);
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
    requirements: requirements || null,
    full: flags.full ?? false,
  };
}

function depthOf({ flags }: Request): ReviewOptions['depth'] {
  if (flags.quick && flags.deep) throw new MusterError('--quick and --deep contradict each other. Give one of them.');
  if (flags.agents === false) return 'checks';
  if (flags.quick) return 'quick';
  return flags.deep ? 'deep' : 'standard';
}

function readSpec(repo: Repository, cwd: string, file: string): string {
  const found = [resolve(cwd, file), resolve(repo.root, file)].find((path) => existsSync(path));
  const text = readUserFile(found ?? resolve(cwd, file), '--spec').trim();
  if (!text) throw new MusterError(`--spec: ${file} is empty. Write the requirements in it, or leave the flag out.`);
  return text;
}

/** A path as the repository names it. Outside the repository (with `--path`), relative paths start at its root. */
function fromRoot(repo: Repository, cwd: string, path: string): string {
  const inside = (folder: string): boolean => {
    const way = relative(repo.root, folder);
    return way.split(sep)[0] !== '..' && !isAbsolute(way);
  };
  const here = realpathSync(cwd);
  const absolute = resolve(inside(here) ? here : repo.root, path);
  if (!inside(absolute))
    throw new MusterError(`${path} is outside the repository ${repo.root}. Give a path inside it.`);
  return relative(repo.root, absolute).split(sep).join('/') || '.';
}

/** Words are a target and paths where they all can be. A sentence is requirements. */
function sortWords(repo: Repository, { cwd, words, paths }: Request): { ref?: string; paths: string[]; text: string } {
  const isRef = (word: string): boolean =>
    /^\S*[^./]\.{2,3}(?!\/)\S+$|^\.{2,3}[^./\s]\S*$/.test(word) || repo.commitOf(word.replace(/\.{2,3}$/, '')) !== null;
  const isPath = (word: string): boolean =>
    /^\S*\*\S*$/.test(word) || existsSync(resolve(cwd, word)) || existsSync(resolve(repo.root, word));
  const isPhrase = (word: string): boolean => /\s/.test(word);
  const [first] = words;
  let ref = first !== undefined && isRef(first) ? first : undefined;
  let rest = words.slice(ref === undefined ? 0 : 1);
  const strays = rest.filter((word) => !isPath(word) && !isPhrase(word));
  const limits = (more: string[]): string[] => [...more, ...paths].map((path) => fromRoot(repo, cwd, path));
  if (strays.length > 1) return { ref, paths: limits([]), text: rest.join(' ') };
  // One stray word is a mistyped ref or a path that is gone, and resolving the target will say which.
  if (ref === undefined && first !== undefined && strays[0] === first && !wasPath(repo, fromRoot(repo, cwd, first))) {
    [ref, rest] = [first, rest.slice(1)];
  }
  return {
    ref,
    paths: limits(rest.filter((word) => isPath(word) || !isPhrase(word))),
    text: rest.filter((word) => isPhrase(word) && !isPath(word)).join('\n'),
  };
}

function wasPath(repo: Repository, path: string): boolean {
  return Boolean(repo.tryGit(['--literal-pathspecs', 'rev-list', '-1', 'HEAD', '--', path]));
}
