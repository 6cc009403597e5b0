import type { GrepLine } from '../../git/grep.ts';
import { fileRole } from '../file-role.ts';
import type { ChangedSource } from './changed-source.ts';
import type { ChangedSymbol } from './changed-symbols.ts';
import type { Mentions, Use } from './mentions.ts';
import { shownCode, shownPath } from './shown.ts';

const MOST_LINES = { removed: 8, declaration: 8, body: 4, importers: 4 };
const IMPORT_LINE =
  /^\s*(?:import\b|from \S+ import |(?:pub )?use |export (?:type )?\{|(?:type )?[\w$]+,$)|\brequire\(/;

/** The uses of a symbol as an entry, or none if nothing uses it. `isShown` says which lines the reader already has. */
export function symbolEntry(
  { file }: ChangedSource,
  { name, change, successor }: ChangedSymbol,
  mentions: Mentions,
  isShown: (use: GrepLine) => boolean,
): string[] {
  const all = mentions.usesOf(name, file);
  const uses = change === 'removed' ? all : all.filter((use) => !IMPORT_LINE.test(use.text) && !isShown(use));
  if (uses.length === 0) return [];
  const fate = successor === undefined ? 'removed from' : `replaced by ${successor} in`;
  const title = `${name}, ${change === 'removed' ? fate : 'in'} ${shownPath(file.path)}`;
  return [listing(title, ranked(uses), MOST_LINES[change])];
}

/** The files that import `path`, as an entry or none. */
export function importersEntry(title: string, importers: readonly GrepLine[]): string[] {
  return importers.length === 0 ? [] : [listing(title, importers, MOST_LINES.importers)];
}

/** Tied before untied, code before tests, and one line of every file before a second line of any. */
function ranked(uses: readonly Use[]): Use[] {
  const seen = new Map<string, number>();
  const scored = uses.map((use) => {
    const repeats = seen.get(use.path) ?? 0;
    seen.set(use.path, repeats + 1);
    return {
      use,
      score: (use.tie === 'none' ? 100 : 0) + (fileRole(use.path) === 'test' ? 10 : 0) + Math.min(repeats, 9),
    };
  });
  return scored.sort((a, b) => a.score - b.score).map(({ use }) => use);
}

function listing(title: string, lines: readonly (GrepLine & Partial<Use>)[], most: number): string {
  const rows = lines
    .slice(0, most)
    .map(
      ({ path, line, text, tie }) =>
        `  ${shownPath(path)}:${line}${tie === 'none' ? ' (name only)' : ''}: ${shownCode(text.trim())}`,
    );
  return [title, ...rows, ...(lines.length > most ? [`  and ${lines.length - most} more`] : [])].join('\n');
}
