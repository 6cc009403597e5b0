import { statSync } from 'node:fs';
import type { Request } from '../../engine/workflow.ts';
import { MusterError } from '../../errors.ts';
import { userPath } from '../../git/from-root.ts';
import type { Repository } from '../../git/repository.ts';
import { GitHub, GitHubError } from '../../github/client.ts';
import { githubHost, isGitHubHost } from '../../github/host.ts';
import { getIssue } from '../../github/issues.ts';
import { parseReference, type Reference } from '../../github/reference.ts';
import { githubRemotes, repositoryOf, sameRepository } from '../../github/remote.ts';
import { clip } from '../../text/clip.ts';
import { count } from '../../text/count.ts';
import { printable } from '../../text/printable.ts';
import { readUserFile } from '../../text/read-user-file.ts';
import { maskSecrets } from '../../text/secrets.ts';
import { withoutComments } from '../../text/without-comments.ts';
import { parsePlan } from './parse-plan.ts';
import { ISSUE_LINE } from './plan-lines.ts';
import { coversEverything, scopeFault } from './plan-paths.ts';
import type { WorkPlan } from './work-plan.ts';

export interface WorkRequest {
  /** What was typed, or the whole of the issue or the file. */
  text: string;
  /** Only for an issue of this clone's own repository, so that "Closes #n" is safe to write. */
  issue?: number;
  plan?: WorkPlan;
  /** Set for a file that is no plan of ours. Its author has done the thinking: give this to `designPlan`. */
  document?: true;
}

const LONGEST_REQUEST = 60_000;

const LIKE_A_FILE = /^(?=\S*$)(.*[\\/]|.*\.[a-z]\w{0,8}$)|^\.{0,2}\/.*\.(md|txt)$/i;

/** What the user wants done, from `<text | #issue or its URL | file>`. Words after an issue are added to it. */
export function readRequest(repo: Repository, { cwd, words, paths }: Request): WorkRequest {
  // What follows `--` is text too, which is how a request can mention a flag.
  const typed = [...words, ...paths].join(' ').trim();
  if (!typed) {
    throw new MusterError("Say what you want: in your own words, as an issue ('#12', quoted in a shell) or as a file.");
  }
  if (/^\d+$/.test(typed)) throw new MusterError(`${typed} is only a number. For the issue, write '#${typed}'.`);
  const [first = ''] = typed.split(/\s/, 1);
  const reference = parseReference(first.replace(/[:,]$/, ''), 'issues');
  if (reference) return fromIssue(repo, reference, typed.slice(first.length).trim());
  if (/^https?:\/\/\S+$/i.test(typed)) {
    throw new MusterError(`${maskSecrets(typed)} is not the address of an issue. Give one, or say what you want.`);
  }
  const file = userPath(repo, cwd, typed);
  return LIKE_A_FILE.test(typed) || isFile(file) ? fromFile(repo, file, typed) : { text: clean(typed, 'The request') };
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function clean(text: string, what: string): string {
  if (text.length <= LONGEST_REQUEST) return maskSecrets(printable(text));
  throw new MusterError(`${what} is over ${count(LONGEST_REQUEST, 'character')}. Split the work into parts.`);
}

function fromFile(repo: Repository, file: string, name: string): WorkRequest {
  const text = clean(readUserFile(file, 'The request'), name);
  if (!text.trim()) throw new MusterError(`${name} is empty. Write in it what you want.`);
  const plan = parsePlan(text, { name, pathFault: (path) => scopeFault(repo, path) });
  if (!plan) return { text: text.trim(), document: true };
  const files = repo.git(['ls-files', '-z', '--cached', '--others', '--exclude-standard']).split('\0').filter(Boolean);
  if (coversEverything(plan.files, files)) {
    throw new MusterError(`${name}: its folders hold the whole repository. Name the files that the steps change.`);
  }
  const issue = ISSUE_LINE.exec(text.split(/^## /m, 1)[0] ?? '')?.[1];
  return { text: text.trim(), plan, ...(issue && { issue: Number(issue) }) };
}

/** Anyone can write an issue, so it is never taken as a finished plan. */
function fromIssue(repo: Repository, { host, repository: named, number }: Reference, remark: string): WorkRequest {
  if (host && !isGitHubHost(host)) {
    throw new MusterError(`That issue is on ${host}, not ${githubHost()}. Set GH_HOST, or paste its text.`);
  }
  const repository = named ?? repositoryOf(repo).repository;
  const isOwn = !named || (githubRemotes(repo).length > 0 && sameRepository(named, repositoryOf(repo).repository));
  const added = remark && `The user adds: ${clean(remark, 'The request')}`;
  try {
    const { title, body } = getIssue(new GitHub(repo.root), repository, number);
    const seen = withoutComments(body).trim();
    const issue = clip(maskSecrets(printable(`${title}\n\n${seen}`.trim())), LONGEST_REQUEST);
    return { text: [issue, added].filter(Boolean).join('\n\n'), ...(isOwn && { issue: number }) };
  } catch (error) {
    if (!(error instanceof GitHubError) || error.kind !== 'not-found') throw error;
    throw new MusterError(`${repository} has no issue #${number} that this account can see. Check the number.`);
  }
}
