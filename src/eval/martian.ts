import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { z } from 'zod';
import { MusterError, messageOf } from '../errors.ts';
import { fetchCommit } from '../git/fetch-pull.ts';
import { Repository } from '../git/repository.ts';
import { reasonOf, runGit } from '../git/run-git.ts';
import { githubHost, isGitHubHost } from '../github/host.ts';
import { readUserFile } from '../text/read-user-file.ts';
import { writeWhole } from '../text/write-whole.ts';
import { folderFor } from './case-repository.ts';
import type { Remark, Trial } from './score.ts';
import { type Method, musterTrial } from './trials.ts';

const TOOL = 'muster';
const CHANGE_URL = /^https:\/\/([^/]+)\/(\w[\w.-]*\/\w[\w.-]*)\/(?:pull\/(\d+)|commit\/([0-9a-f]{40}))\b/i;

const golden = z.object({
  pr_title: z.string(),
  url: z.string(),
  original_url: z.string().nullish(),
  comments: z.array(z.looseObject({ comment: z.string() })),
});

/** One change of Martian's code-review-benchmark, with the defects that its curators listed. */
export type Golden = z.output<typeof golden> & { source: string };

export function readGolden(file: string): Golden[] {
  const text = readUserFile(file, 'The golden comments');
  const refuse = (cause: string): MusterError =>
    new MusterError(
      `${file} is not a list of golden comments (${cause}). Name the benchmark's offline/golden_comments.`,
    );
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (error) {
    throw refuse(messageOf(error));
  }
  const { data: entries, error } = z.array(golden).safeParse(data);
  if (!entries) throw refuse(`${z.core.toDotPath(error.issues[0]?.path ?? [])}: ${error.issues[0]?.message}`);
  return entries.map((entry) => ({ ...entry, source: basename(file).replace(/\.json$/i, '') }));
}

/** Reviews the change in a clone of its repository, made in `work` once. The golden comments stay outside. */
export function martianTrial(work: string, { url }: Golden, method: Method): Promise<Trial> {
  const [, host = '', repository = '', pull, commit = ''] = CHANGE_URL.exec(url) ?? [];
  if (!isGitHubHost(host)) throw new MusterError(`${url} is not a pull request or a commit on ${githubHost()}.`);
  const repo = cloneOnce(repository, folderFor(work, repository.replace('/', '--'), method.identity));
  return musterTrial(repo, method, [pull ? `${repository}#${pull}` : fetchCommit(repo, 'origin', commit)]);
}

/** With no files checked out, since they are a stranger's: none is then run, obeyed or written through. */
function cloneOnce(repository: string, folder: string): Repository {
  const work = dirname(folder);
  if (!existsSync(folder)) {
    const draft = `${folder}.draft`;
    rmSync(draft, { recursive: true, force: true });
    mkdirSync(work, { recursive: true });
    const cloned = runGit(work, [
      'clone',
      '--quiet',
      '--no-checkout',
      '--',
      `https://${githubHost()}/${repository}.git`,
      draft,
    ]);
    if (cloned.status !== 0) throw new MusterError(`${repository} could not be cloned: ${reasonOf(cloned)}.`);
    renameSync(draft, folder);
  }
  return Repository.open(folder);
}

/** The two files that the benchmark's judge reads, laid out as in its `results` folder. Gives their paths. */
export function writeCandidates(folder: string, reviewed: readonly { golden: Golden; remarks: Remark[] }[]): string[] {
  const write = (name: string, valueFor: (each: (typeof reviewed)[number]) => object): string => {
    const byUrl = Object.fromEntries(reviewed.map((each) => [each.golden.url, valueFor(each)]));
    writeWhole(join(folder, name), `${JSON.stringify(byUrl, null, 2)}\n`);
    return join(folder, name);
  };
  const candidate = ({ title, why, places: [place] }: Remark): { text: string; path?: string; line?: number } => ({
    text: `${title}: ${why}`,
    path: place?.path,
    line: place?.line,
  });
  return [
    write('candidates.json', ({ remarks }) => ({ [TOOL]: remarks.map(candidate) })),
    write('benchmark_data.json', ({ golden: { pr_title, url, original_url, source, comments }, remarks }) => {
      const review_comments = remarks.map(candidate).map(({ text, ...place }) => ({ ...place, body: text }));
      const reviews = [{ tool: TOOL, repo_name: source, pr_url: url, review_comments }];
      return { pr_title, original_url, source_repo: source, golden_comments: comments, reviews };
    }),
  ];
}
