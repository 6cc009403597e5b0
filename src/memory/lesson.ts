import { REWORDED_FROM, similarity } from '../findings/duplicates.ts';
import { pathMatcher } from '../git/path-matcher.ts';
import type { Lesson } from '../store/knowledge.ts';
import { clip } from '../text/clip.ts';
import { oneLine } from '../text/printable.ts';
import { maskSecrets } from '../text/secrets.ts';
import { shortHash } from '../text/short-hash.ts';

export const LONGEST_TITLE = 200;
export const LONGEST_TEXT = 1200;
/** Two decisions on one subject share most words and may still differ, and so may pitfalls with no file in common. */
const RESTATED_FROM = 0.7;
const NEGATION = /\b(?:no|not|never|cannot|avoid|stop)\b|n['’]t\b/i;

/** Fit to be committed: one line, bounded, with no credential, and with nothing that a Markdown viewer would hide. */
export function tidy({ kind, title, text, paths, source }: Lesson): Lesson {
  const line = (words: string, most: number): string =>
    clip(oneLine(maskSecrets(words)).replaceAll('<!--', '<! --'), most);
  return {
    kind,
    title: line(title, LONGEST_TITLE),
    text: line(text, LONGEST_TEXT),
    paths: [...new Set(paths.filter(Boolean))],
    source: line(source, LONGEST_TITLE),
  };
}

/** The same in every clone, whatever number the entry took there. */
export function markOf({ kind, title, text, paths }: Lesson): string {
  return shortHash(JSON.stringify([kind, title, text, paths.toSorted()]));
}

/** Whether `known` already says what `lesson` says, in any words, about all of its paths. */
export function covers(known: Lesson, lesson: Lesson): boolean {
  if (known.kind !== lesson.kind) return false;
  const placed = known.paths.length > 0;
  if (placed && (lesson.paths.length === 0 || !lesson.paths.every(pathMatcher(known.paths)))) return false;
  if (lesson.kind === 'decision' && NEGATION.test(known.title) !== NEGATION.test(lesson.title)) return false;
  const whole = similarity(`${known.title} ${known.text}`, `${lesson.title} ${lesson.text}`);
  const titles = similarity(known.title.toLowerCase(), lesson.title.toLowerCase());
  if (lesson.kind === 'decision') return Math.min(whole, titles) >= RESTATED_FROM;
  const sameFiles = placed && lesson.paths.every((path) => known.paths.includes(path));
  // The mean, since texts share their scaffolding and short titles their names, whatever the defect.
  return titles >= RESTATED_FROM || (whole + titles) / 2 >= (sameFiles ? REWORDED_FROM : RESTATED_FROM);
}

/** Those that neither `known` nor an earlier one covers. */
export function novel<L extends Lesson>(lessons: readonly L[], known: readonly Lesson[]): L[] {
  const kept: L[] = [];
  for (const lesson of lessons) {
    const repeats = (other: Lesson): boolean => covers(other, lesson);
    if (!known.some(repeats) && !kept.some(repeats)) kept.push(lesson);
  }
  return kept;
}
