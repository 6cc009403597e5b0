import { appendFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Workspace } from '../engine/workflow.ts';
import { isMusterError, MusterError, messageOf } from '../errors.ts';
import type { Repository } from '../git/repository.ts';
import type { EntryKind, Lesson } from '../store/knowledge.ts';
import { userText } from '../text/read-user-file.ts';
import { appendix } from './appendix.ts';
import { type Entry, entryLine, fileOf, idOf, KNOWLEDGE_FOLDER } from './entry-format.ts';
import { formerEntries } from './former-entries.ts';
import { heldFor, holdFindings } from './hold.ts';
import { covers, markOf, tidy } from './lesson.ts';
import { bytesInWorktree, entriesIn, entriesInWorktree, obstacleTo, readableEntriesAt } from './read-entries.ts';

export const ATTRIBUTES_FILE = `${KNOWLEDGE_FOLDER}/.gitattributes`;
export const ATTRIBUTES = '*.md merge=union';
const INTRODUCTIONS = {
  pitfall: ['# Pitfalls', '', 'Mistakes made here before, one to a line. Edit or delete any of them.', ''],
  decision: ['# Decisions', '', 'What the team has settled, one to a line. Edit or delete any of them.', ''],
};

/** Appends what the branch holds. The store's lock makes writers take turns, and a repeat after a kill finds its lines. */
export function syncEntries(workspace: Workspace, branch: string): Entry[] {
  const { repo, store } = workspace;
  holdFindings(store, branch);
  if (heldFor(store, branch).length === 0) return [];
  const past = pastEntries(repo);
  return store.transaction(() => {
    const present = entriesInWorktree(repo);
    const all = [...present, ...past];
    const added: Entry[] = [];
    for (const held of heldFor(store, branch)) {
      const known = held.asked ? present : all;
      const same = known.find(({ mark }) => mark === markOf(held));
      const isNew = !same && !known.some((entry) => covers(entry, held));
      const entry = isNew ? append(workspace, held, all) : same;
      if (entry && isNew) added.push(entry);
      store.knowledge.save({ ...held, written: { line: entry && entryLine(held, entry.number) } });
    }
    return added;
  });
}

/** Appends a person's own entry, unless the file has it. With `anyway`, only the very same words count as that. */
export function addEntry(workspace: Workspace, words: Lesson, anyway: boolean): { entry: Entry; added: boolean } {
  const lesson = tidy(words);
  const past = pastEntries(workspace.repo);
  return workspace.store.transaction(() => {
    const entries = entriesInWorktree(workspace.repo);
    const same = entries.find((entry) => markOf(entry) === markOf(lesson) || (!anyway && covers(entry, lesson)));
    return { entry: same ?? append(workspace, lesson, [...entries, ...past]), added: !same };
  });
}

/** A file's bytes to add, with its heading if it has no text yet. Throws if the whole could not be read back. */
export function additionTo(kind: EntryKind, before: Buffer, lines: readonly string[]): Buffer {
  const isBlank = userText(before, fileOf(kind)).trim() === '';
  const bytes = appendix(before, isBlank ? [...INTRODUCTIONS[kind], ...lines] : lines);
  entriesIn(kind, Buffer.concat([before, bytes]), `With the new entry, ${fileOf(kind)}`);
  return bytes;
}

/** With those of the last commit, so that a deletion counts before it is committed. */
function pastEntries(repo: Repository): Entry[] {
  const head = repo.commitOf('HEAD');
  return head === null ? [] : [...readableEntriesAt(repo, head), ...formerEntries(repo)];
}

function append({ repo, store }: Workspace, lesson: Lesson, known: readonly Entry[]): Entry {
  const { kind, title, text, paths, source } = lesson;
  // The store's count keeps the branches of one clone off each other's numbers.
  const counter = `knowledge:last:${kind}`;
  const last = known.reduce((most, entry) => (entry.kind === kind ? Math.max(most, entry.number) : most), 0);
  const number = Math.max(last, store.notes.get<number>(counter) ?? 0) + 1;
  appendTo(repo, ATTRIBUTES_FILE, (before) => Buffer.from(before.length === 0 ? `${ATTRIBUTES}\n` : ''));
  appendTo(repo, fileOf(kind), (before) => additionTo(kind, before, [entryLine(lesson, number)]));
  store.notes.set(counter, number);
  return { kind, title, text, paths, source, id: idOf(kind, number), number, mark: markOf(lesson) };
}

function appendTo(repo: Repository, path: string, addition: (before: Buffer) => Buffer): void {
  const obstacle = obstacleTo(repo, path);
  if (obstacle) {
    const wanted = obstacle === path ? 'file' : 'folder';
    throw new MusterError(
      `${obstacle} is not a plain ${wanted}, so Muster will not write there: move it away, then try again.`,
    );
  }
  try {
    const bytes = addition(bytesInWorktree(repo, path));
    mkdirSync(join(repo.root, KNOWLEDGE_FOLDER), { recursive: true });
    if (bytes.length > 0) appendFileSync(join(repo.root, path), bytes);
  } catch (error) {
    if (isMusterError(error)) throw error;
    throw new MusterError(`${path} cannot be written (${messageOf(error)}): mend that, then try again.`);
  }
}
