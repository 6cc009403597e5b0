import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Flag, Request } from '../../engine/workflow.ts';
import { MusterError } from '../../errors.ts';
import { maskSecrets } from '../../findings/checks/secrets.ts';
import type { Repository } from '../../git/repository.ts';
import type { TargetRequest } from '../../git/target-types.ts';
import type { ReviewResult } from '../../report/review-result.ts';
import { readUserFile } from '../../text/read-user-file.ts';
import { sortWords } from './sort-words.ts';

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
    requirements: maskSecrets(requirements) || null,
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
