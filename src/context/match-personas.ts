import picomatch from 'picomatch';
import { MusterError } from '../errors.ts';
import type { ChangedFile } from '../git/changed-file.ts';
import { withinTime } from '../text/within-time.ts';
import { fileRole } from './file-role.ts';
import type { Persona } from './personas.ts';

/** Bounds what a pattern that backtracks can cost on one line. */
const LONGEST_LINE = 500;
const MOST_SECONDS = 5;
const LINES_PER_FURTHER_SECOND = 20_000;

/** For each focus that the change calls for, the paths that do. */
export function matchPersonas(personas: readonly Persona[], files: readonly ChangedFile[]): Record<string, string[]> {
  const changes = files
    .filter((file) => file.leftOut === undefined)
    .map((file) => ({ file, lines: changedLines(file), prose: fileRole(file.path) === 'docs' }));
  const size = changes.reduce((sum, { lines }) => sum + lines.length, 0);
  const milliseconds = Math.ceil(1000 * (MOST_SECONDS + size / LINES_PER_FURTHER_SECOND));
  const matches: Record<string, string[]> = {};
  for (const persona of personas) {
    const named = pathMatcher(persona.files);
    const patterns = compileMentions(persona.mentions);
    const mentioned = (line: string): boolean => patterns.some((pattern) => pattern.test(line));
    // The built-in patterns describe code, and prose would trip them.
    const paths = withinTime(milliseconds, () =>
      changes.filter(
        ({ file, lines, prose }) => named(file.path) || ((persona.custom || !prose) && lines.some(mentioned)),
      ),
    )?.map(({ file }) => file.path);
    if (!paths) {
      throw new MusterError(
        `The mentions of the persona "${persona.focus}" take too long to match. Take out nested repeats such as (a+)+.`,
      );
    }
    if (paths.length > 0) matches[persona.focus] = paths;
  }
  return matches;
}

/** One pattern is faster than many, but joining them would renumber groups and could repeat a group's name. */
function compileMentions(sources: readonly string[]): RegExp[] {
  const joinable = sources.length > 1 && !sources.some((source) => /\\[1-9k]|\(\?<[^=!]/.test(source));
  return (joinable ? [sources.join('|')] : sources).map((source) => new RegExp(source, 'i'));
}

/** Removed lines count too: deleting a permission check calls for security as much as adding one. */
function changedLines(file: ChangedFile): string[] {
  const changed = new Set<string>();
  for (const { lines } of file.hunks) {
    for (const line of lines) if (!line.startsWith(' ')) changed.add(line.slice(1, LONGEST_LINE));
  }
  return [...changed];
}

/** As in .gitignore: a bare name matches in any folder, a folder covers its files, and "!" excepts. */
function pathMatcher(globs: readonly string[]): (path: string) => boolean {
  const compile = (some: string[]): ((path: string) => boolean) => picomatch(some.flatMap(expand), { dot: true });
  const wanted = compile(globs.filter((glob) => !glob.startsWith('!')));
  const excepted = compile(globs.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1)));
  return (path) => wanted(path) && !excepted(path);
}

function expand(glob: string): string[] {
  const bare = glob.replace(/^\.?\/|\/$/g, '');
  if (bare === '') return ['**'];
  const placed = /\/./.test(glob) ? bare : `**/${bare}`;
  return glob.endsWith('/') || !picomatch.scan(bare).isGlob ? [placed, `${placed}/**`] : [placed];
}
