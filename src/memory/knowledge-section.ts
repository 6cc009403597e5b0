import { quoted, type Section } from '../context/brief.ts';
import type { Workspace } from '../engine/workflow.ts';
import { pathMatcher } from '../git/path-matcher.ts';
import type { Target } from '../git/target-types.ts';
import type { Held, Lesson } from '../store/knowledge.ts';
import type { Store } from '../store/store.ts';
import { clip } from '../text/clip.ts';
import { count, listSome } from '../text/count.ts';
import { oneLine } from '../text/printable.ts';
import { branchHere } from './branch-here.ts';
import type { Entry } from './entry-format.ts';
import { isFor, pitfallOf, standing } from './hold.ts';
import { covers, markOf, novel } from './lesson.ts';
import { entriesAt, entriesInWorktree, readableEntriesAt } from './read-entries.ts';

/** A lesson, with its id if it is in the files. */
export type Known = Lesson & { id?: string };

const HEADING = 'What the project has learned';
const ROOM = 6000;
const LONGEST_ENTRY = 900;
const DECISIONS =
  'The team has made these decisions. Take them as given in the paths that they name, and do not raise what they accept.';
const PITFALLS =
  'These mistakes were made in this code before. They are history, not findings: one matters only where new work makes it again.';

/** For an agent that works in this worktree: the entries about `paths`, from its files and from the store. */
export function knowledgeSection({ repo, store }: Workspace, paths: readonly string[]): Section {
  // An open finding is still a claim, which its own pitfall would make look like settled history.
  const isClaim = ({ finding }: Held): boolean => store.findings.get(finding ?? '')?.finding.status === 'open';
  const held = usable(store, branchHere(repo)).filter((each) => !each.written && !isClaim(each));
  return renderKnowledge(joined(store, entriesInWorktree(repo), held, paths), paths);
}

/** What a review may know about `paths`. No word of it is the change's own, and none is about its own findings. */
export function knowledgeForReview({ repo, store }: Workspace, target: Target, paths: readonly string[]): Known[] {
  // An entry that was written but not merged yet counts while the branch keeps it, in the store's words.
  const kept = new Set(readableEntriesAt(repo, target.head).map(({ mark }) => mark));
  const trusted = entriesAt(repo, target.trusted);
  const merged = new Set(trusted.map(({ mark }) => mark));
  const held = usable(store, target.branch).filter(
    (each) => !each.written || (kept.has(markOf(each)) && !merged.has(markOf(each))),
  );
  const own = store.findings.onBranch(target.branch).map((finding) => pitfallOf(finding, target.branch));
  const others = held.filter(({ finding, branch }) => finding === undefined || branch !== target.branch);
  return joined(store, trusted, others, paths).filter((known) => !own.some((pitfall) => covers(pitfall, known)));
}

/** Decisions first. Within each kind, entries that name the files come before general ones, and new before old. */
export function renderKnowledge(all: readonly Known[], paths: readonly string[]): Section {
  const ranked = all
    .filter(isAbout(paths))
    .reverse()
    .sort((a, b) => Number(a.paths.length === 0) - Number(b.paths.length === 0));
  const pitfalls = ranked.filter(({ kind }) => kind === 'pitfall').map(lineOf);
  const decisions = ranked.filter(({ kind }) => kind === 'decision').map(lineOf);
  const first = within(decisions, Math.max(ROOM / 2, ROOM - pitfalls.join('\n').length));
  const parts = [quoted(DECISIONS, first), quoted(PITFALLS, within(pitfalls, ROOM - first.length))];
  return [HEADING, parts.filter(Boolean).join('\n\n')];
}

/** A pitfall is true whichever branch found it, but a decision binds only its own until it is merged. */
function usable(store: Store, branch: string): Held[] {
  return standing(store).filter((held) => held.kind === 'pitfall' || isFor(branch, held));
}

function joined(store: Store, entries: readonly Entry[], held: readonly Held[], paths: readonly string[]): Known[] {
  const live = new Set(standing(store).map(markOf));
  const fallen = new Set(
    store.knowledge
      .all()
      .map(markOf)
      .filter((mark) => !live.has(mark)),
  );
  const inFiles = entries.filter(({ mark }) => !fallen.has(mark)).filter(isAbout(paths));
  return [...inFiles, ...novel(held.filter(isAbout(paths)), inFiles)];
}

function isAbout(paths: readonly string[]): (lesson: Lesson) => boolean {
  return (lesson) => lesson.paths.length === 0 || paths.some(pathMatcher(lesson.paths));
}

function lineOf({ id, title, text, paths }: Known): string {
  const words = [id, `[${listSome(paths) || 'everywhere'}]`, text ? `${title.replace(/\.$/, '')}: ${text}` : title];
  return clip(oneLine(words.join(' ')), LONGEST_ENTRY);
}

function within(lines: readonly string[], room: number): string {
  const kept: string[] = [];
  let left = room;
  for (const line of lines) {
    left -= line.length + 1;
    if (left < 0)
      return [...kept, `[${count(lines.length - kept.length, 'more entry', 'more entries')} did not fit]`].join('\n');
    kept.push(line);
  }
  return kept.join('\n');
}
