import type { GitHub } from './client.ts';
import type { PullName } from './threads.ts';

/** The most characters that GitHub takes in a comment. */
export const BODY_LIMIT = 65_536;

/** Lines of one hunk, in GitHub's terms: `line` is the last of them. */
export interface DiffPlace {
  path: string;
  line: number;
  side: 'LEFT' | 'RIGHT';
  start_line?: number;
  start_side?: 'LEFT' | 'RIGHT';
}

export interface NewReview {
  commit_id: string;
  /** Approving is for a person, and a request for changes that no approval follows would block the merge for good. */
  event: 'COMMENT';
  body: string;
  comments: (DiffPlace & { body: string })[];
}

export interface Written {
  id: number;
  body: string | null;
  user: { login: string } | null;
}

export function sendReview(github: GitHub, { repository, number }: PullName, review: NewReview): void {
  github.write('POST', `repos/${repository}/pulls/${number}/reviews`, review);
}

/** An account has at most one, and can send no other review while it does. */
export function pendingReview(github: GitHub, { repository, number }: PullName, login: string): Written | undefined {
  return github
    .list<Written & { state: string }>(`repos/${repository}/pulls/${number}/reviews`)
    .find(({ state, user }) => state === 'PENDING' && user?.login === login);
}

export function discardReview(github: GitHub, { repository, number }: PullName, id: number): void {
  github.write('DELETE', `repos/${repository}/pulls/${number}/reviews/${id}`);
}

/** One account's comments in the pull request's conversation, oldest first. */
export function commentsBy(github: GitHub, { repository, number }: PullName, login: string): Written[] {
  return github
    .list<Written>(`repos/${repository}/issues/${number}/comments`)
    .filter(({ user }) => user?.login === login);
}

/** Replaces the comment with that id, or with null, adds one. */
export function saveComment(github: GitHub, { repository, number }: PullName, id: number | null, body: string): void {
  if (id === null) github.write('POST', `repos/${repository}/issues/${number}/comments`, { body });
  else github.write('PATCH', `repos/${repository}/issues/comments/${id}`, { body });
}
