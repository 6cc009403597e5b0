import type { Workspace } from '../../engine/workflow.ts';
import { accountOf } from '../../github/account.ts';
import { GitHub } from '../../github/client.ts';
import { findingMarkOf } from '../../github/markers.ts';
import { unresolvedThreads } from '../../github/threads.ts';
import { count, listSome } from '../../text/count.ts';
import { wordsIn } from '../post/comment-text.ts';
import { ownThreads } from '../post/own-threads.ts';
import { type Feedback, type FeedbackItem, feedbackKey, NO_ADVICE } from './feedback.ts';
import type { CheckedOutPull } from './select-pull.ts';

type Thread = ReturnType<typeof unresolvedThreads>[number];

/** Shorter code, such as a name, could stand anywhere in the file. */
const LEAST_QUOTE = 8;

/** A pull request's unresolved threads, without those that Muster opened for a finding that it still has. */
export function threadFeedback(workspace: Workspace, { pull, target }: CheckedOutPull, branch: string): Feedback {
  const { repo, store } = workspace;
  const github = new GitHub(repo.root);
  const threads = unresolvedThreads(github, pull);
  const stored = [...new Set([branch, target.branch])].flatMap((name) => store.findings.onBranch(name));
  const own = [...ownThreads(workspace, threads, accountOf(github), stored)].filter(([, its]) => its.length > 0);
  const skipped = new Set(own.flatMap(([, its]) => its.map(({ id }) => id)));
  const others = threads.filter(({ id }) => !skipped.has(id));
  const texts = repo.readTexts(target.head, new Set(others.map(({ path }) => path)));
  const ids = listSome(own.map(([id]) => id));
  const notes = [
    threads.length === 0 && `#${pull.number} has no unresolved thread.`,
    skipped.size > 0 &&
      `Skipped ${count(skipped.size, 'thread')} of Muster's own (${ids}): /muster:resolve takes those.`,
  ];
  return {
    items: others.map((thread) => itemOf(thread, texts.get(thread.path) ?? '')),
    texts: [],
    notes: notes.filter((note) => typeof note === 'string'),
  };
}

/** A thread's line counts in the pull request's head, which the working tree may have left behind. */
function itemOf(thread: Thread, source: string): FeedbackItem {
  const { id, path, line, outdated, author, comments } = thread;
  const text = findingMarkOf(thread.text) ? wordsIn(thread.text) : thread.text;
  const replies = comments.slice(1).map((reply) => `${reply.author} replied: ${reply.text}`);
  const code = line === null ? undefined : source.split('\n')[line - 1];
  // A line with no words, such as a brace, can only be found by its number.
  const atHead = code && /[\p{L}\p{N}]/u.test(code) ? [code] : undefined;
  return {
    key: feedbackKey(id),
    reviewer: `github:${author}`,
    path,
    line,
    quotes: outdated ? codeIn(text) : atHead,
    severity: 'medium',
    title:
      text.split('\n').find((each) => /^[^`>]*\p{L}/u.test(each) || /^`[^`]/.test(each)) ?? `A comment by ${author}`,
    why: [text, ...replies].join('\n\n'),
    fix: NO_ADVICE,
  };
}

/** The code that a comment quotes, longest first. A suggestion is code that is not there yet. */
function codeIn(text: string): string[] {
  return [...text.matchAll(/```(.*)\n([\s\S]*?)```|`([^`\n]+)`/g)]
    .flatMap(([, kind, block, span]) => (kind?.trim() === 'suggestion' ? [] : [(block ?? span ?? '').trim()]))
    .filter((code) => code.length >= LEAST_QUOTE)
    .sort((a, b) => b.length - a.length);
}
