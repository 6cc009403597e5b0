import { MusterError } from '../../errors.ts';
import type { StoredReview } from '../../store/reviews.ts';
import { printable } from '../../text/printable.ts';
import { type Preview, postReview } from '../../workflows/post/post-review.ts';
import type { Call, Verb } from '../call.ts';

export const post: Verb = {
  name: 'post',
  words: '[run]',
  description: 'post a review to its pull request on GitHub',
  flags: [
    { usage: '--pr <number>', help: "the pull request, if it is not the reviewed branch's" },
    { usage: '--dry-run', help: 'show what would be sent, and send nothing' },
  ],
  run(call: Call): number | undefined {
    const options = { dryRun: call.request.flags.dryRun === true, pull: call.number('pr'), warn: call.warn };
    const result = postReview(call, reviewFor(call), options);
    if (result.url === undefined) throw new MusterError(result.summary);
    call.print(result, () =>
      printable([...(result.preview ? sections(result.preview) : []), result.summary].join('\n\n')),
    );
    return result.ok ? undefined : 1;
  },
};

/** The named run's review, else the latest run's, else this branch's. */
function reviewFor(call: Call): StoredReview {
  const [named] = call.request.words;
  const run = call.runOrLatest(named);
  const own = call.store.reviews.ofRun(run.id).at(-1);
  const branch = named === undefined && run.status !== 'running' ? call.repo.currentBranch() : null;
  const review = own ?? (branch === null ? undefined : call.store.reviews.latestOn(branch));
  if (review) return review;
  throw new MusterError(`${run.id} has no finished review to post: run \`muster review\`, or name another run.`);
}

function sections({ review, summary, resolve }: Preview): string[] {
  const section = (title: string, body: string): string => `── ${title}\n${body}`.trimEnd();
  return [
    ...(review ? [section(`Review (${review.event}) at ${review.commit_id}`, review.body)] : []),
    ...(review?.comments ?? []).map(({ path, start_line, line, side, body }) =>
      section(
        `Comment on ${path}:${start_line ? `${start_line}-` : ''}${line}${side === 'LEFT' ? ', deleted code' : ''}`,
        body,
      ),
    ),
    ...(summary
      ? [section(summary.action === 'add' ? 'Summary, new' : 'Summary, updated in place', summary.body)]
      : []),
    ...resolve.map(({ finding, path, reply }) => section(`Resolve the thread of ${finding} on ${path}`, reply ?? '')),
  ];
}
