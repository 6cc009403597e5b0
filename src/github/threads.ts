import { botLogin } from './account.ts';
import type { GitHub } from './client.ts';
import type { Pull } from './pulls.ts';

export type PullName = Pick<Pull, 'repository' | 'number'>;

export interface Thread {
  id: string;
  path: string;
  /** The last line that it is about: at the pull request's head, or if outdated, where it was written. */
  line: number | null;
  outdated: boolean;
  /** Null while it is unresolved. */
  resolvedBy: string | null;
  /** Oldest first. Their text is untrusted. */
  comments: { id: number; author: string; text: string }[];
}

interface Page<Node> {
  nodes: Node[];
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
}

interface RawComment {
  databaseId: number;
  body: string;
  state: 'PENDING' | 'SUBMITTED';
  author: { login: string; __typename: string } | null;
}

interface RawThread {
  id: string;
  path: string;
  line: number | null;
  originalLine: number | null;
  isOutdated: boolean;
  isResolved: boolean;
  resolvedBy: { login: string } | null;
  comments: Page<RawComment>;
}

const PAGE = 'pageInfo { hasNextPage endCursor }';
const COMMENT_PAGE = `{ nodes { databaseId body state author { login __typename } } ${PAGE} }`;
const THREADS = `query($owner: String!, $name: String!, $number: Int!, $after: String) {
  repository(owner: $owner, name: $name) { pullRequest(number: $number) {
    reviewThreads(first: 100, after: $after) {
      nodes { id path line originalLine isOutdated isResolved resolvedBy { login } comments(first: 30) ${COMMENT_PAGE} }
      ${PAGE}
    }
  } }
}`;
const MORE_COMMENTS = `query($id: ID!, $after: String) {
  node(id: $id) { ... on PullRequestReviewThread { comments(first: 100, after: $after) ${COMMENT_PAGE} } }
}`;
const RESOLVE = 'mutation($id: ID!) { resolveReviewThread(input: { threadId: $id }) { thread { id } } }';

/** Oldest first, without the drafts of a pending review. */
export function listThreads(github: GitHub, { repository, number }: PullName): Thread[] {
  const [owner, name] = repository.split('/');
  type Answer = { repository: { pullRequest: { reviewThreads: Page<RawThread> } } };
  const read = (after: string | null): Page<RawThread> =>
    github.graphql<Answer>(THREADS, { owner, name, number, after }).repository.pullRequest.reviewThreads;
  return allNodes(read(null), read)
    .map((raw) => threadFrom(github, raw))
    .filter(({ comments }) => comments.length > 0);
}

/** The threads that await an answer, each with the author and the text of the comment that opened it. */
export function unresolvedThreads(github: GitHub, pull: PullName): (Thread & { author: string; text: string })[] {
  return listThreads(github, pull).flatMap((thread) => {
    const [first] = thread.comments;
    return first && thread.resolvedBy === null ? [{ ...thread, author: first.author, text: first.text }] : [];
  });
}

/** `comment` is the id of the thread's first. */
export function replyTo(github: GitHub, { repository, number }: PullName, comment: number, body: string): void {
  github.write('POST', `repos/${repository}/pulls/${number}/comments/${comment}/replies`, { body });
}

export function resolveThread(github: GitHub, id: string): void {
  github.graphql(RESOLVE, { id });
}

function threadFrom(github: GitHub, raw: RawThread): Thread {
  const { id, path } = raw;
  const more = (after: string | null): Page<RawComment> =>
    github.graphql<{ node: { comments: Page<RawComment> } }>(MORE_COMMENTS, { id, after }).node.comments;
  const comments = allNodes(raw.comments, more)
    .filter(({ state }) => state !== 'PENDING')
    .map(({ databaseId, body, author }) => ({
      id: databaseId,
      author: author?.__typename === 'Bot' ? botLogin(author.login) : (author?.login ?? 'ghost'),
      text: body,
    }));
  const resolvedBy = raw.isResolved ? (raw.resolvedBy?.login ?? 'ghost') : null;
  return { id, path, line: raw.line ?? raw.originalLine, outdated: raw.isOutdated, resolvedBy, comments };
}

function allNodes<Node>(first: Page<Node>, read: (after: string | null) => Page<Node>): Node[] {
  const nodes = [...first.nodes];
  for (let page = first; page.pageInfo.hasNextPage; nodes.push(...page.nodes)) page = read(page.pageInfo.endCursor);
  return nodes;
}
