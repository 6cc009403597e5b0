import type { Workspace } from '../../engine/workflow.ts';
import { locateQuote } from '../../findings/anchor.ts';
import { REWORDED_FROM, similarity } from '../../findings/duplicates.ts';
import type { Finding } from '../../findings/finding.ts';
import { wordsOf } from '../../findings/merge.ts';
import type { Repository } from '../../git/repository.ts';
import { type FindingMark, findingMarkOf, isMarked } from '../../github/markers.ts';
import type { Thread } from '../../github/threads.ts';
import { wordsIn } from './comment-text.ts';
import { findingMark } from './finding-mark.ts';

/** A thread that Muster opened. */
export interface OwnThread extends Thread {
  /** The id of its first comment. */
  opener: number;
  mark: FindingMark;
  words: string;
  /** Muster has replied that it is fixed. A finding that returns gets a new thread. */
  retired: boolean;
}

/** What this store remembers of a thread. */
export interface ThreadNote {
  /** Findings that were recognised in it, so that the tie outlasts a change of their code or words. */
  findings?: string[];
  /** Findings that it has dismissed. It does so once, so that reopening one holds. */
  dismissed?: string[];
  /** Muster resolves a thread once, so that a person's unresolving holds. */
  resolved?: boolean;
}

export function noteOf({ store }: Workspace, thread: Thread): ThreadNote {
  return store.notes.get<ThreadNote>(`thread:${thread.id}`) ?? {};
}

export function addToNote(workspace: Workspace, thread: Thread, more: ThreadNote): void {
  workspace.store.notes.set(`thread:${thread.id}`, { ...noteOf(workspace, thread), ...more });
}

/** Each finding's threads, by its id. A thread belongs to at most one of them. */
export function ownThreads(
  workspace: Workspace,
  threads: readonly Thread[],
  login: string,
  findings: readonly Finding[],
): Map<string, OwnThread[]> {
  const known = findings.map((finding) => ({ finding, mark: findingMark(workspace.store, finding) }));
  const matched = new Map(findings.map(({ id }): [string, OwnThread[]] => [id, []]));
  const strays = new Set<OwnThread>();
  for (const thread of threads.flatMap((each) => asOwn(each, login))) {
    const tied = noteOf(workspace, thread).findings;
    const owner = known.find(({ finding, mark }) => mark.key === thread.mark.key || tied?.includes(finding.id));
    if (owner) matched.get(owner.finding.id)?.push(thread);
    else strays.add(thread);
  }

  // The rest came from another store. Live threads are given out first, and the likeliest pair first.
  const pairs = [...strays]
    .flatMap((thread) =>
      known
        .filter(({ mark }) => mark.lines.some((line) => thread.mark.lines.includes(line)))
        .map(({ finding }) => ({ thread, finding, score: likeness(workspace.repo, thread, finding) })),
    )
    .filter(({ score }) => score >= REWORDED_FROM)
    .sort((a, b) => Number(a.thread.retired) - Number(b.thread.retired) || b.score - a.score);
  for (const { thread, finding } of pairs) {
    const mine = matched.get(finding.id) ?? [];
    if (mine.every(({ retired }) => retired) && strays.delete(thread)) mine.push(thread);
  }
  return matched;
}

function asOwn(thread: Thread, login: string): OwnThread[] {
  const [first, ...replies] = thread.comments;
  const mark = first?.author === login ? findingMarkOf(first.text) : null;
  if (!first || !mark) return [];
  const retired = replies.some(({ author, text }) => author === login && isMarked('fixed', text));
  return [{ ...thread, opener: first.id, mark, words: wordsIn(first.text), retired }];
}

/** For a thread and a finding that share a line of code. */
function likeness(repo: Repository, thread: OwnThread, finding: Finding): number {
  const readable = finding.side === 'new' && repo.commitOf(finding.revision) !== null;
  // Another path will do only after a rename.
  if (thread.path !== finding.path && (!readable || repo.listFiles(finding.revision).has(thread.path))) return 0;
  if (readable && thread.line !== null && !thread.outdated) {
    // The same mistake may be made twice in a file.
    const text = repo.readText(finding.revision, finding.path) ?? '';
    const [theirs, ours] = [thread.line, finding.line].map((near) => locateQuote(text, finding.quote, near)?.line);
    if (theirs !== ours) return 0;
  }
  return Math.max(...[finding, ...finding.claims].map((claim) => similarity(wordsOf(claim), thread.words)));
}
