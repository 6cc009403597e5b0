import { MusterError } from '../errors.ts';
import { groupBy } from '../group-by.ts';
import type { Repository } from './repository.ts';
import { reasonOf, runGit } from './run-git.ts';

export interface GrepLine {
  path: string;
  line: number;
  text: string;
}

const OPTIONS = ['-z', '-n', '-I', '--full-name', '--no-color', '--no-column', '--no-textconv'];
/** A longer line is not one that a person wrote. */
const LONGEST_LINE = 1000;
/** Perl's syntax has a limit on the size of a compiled pattern. */
const LONGEST_PATTERN = 16_000;

/** The lines of a revision that hold any of `words` as a whole word, outside paths that match the `skipped` globs. */
export function grepWords(
  repo: Repository,
  revision: string,
  words: readonly string[],
  skipped: readonly string[],
): GrepLine[] {
  if (words.length === 0) return [];
  // Git reads the text once for each pattern, so the words become one.
  const any = anyOf(words);
  if (any.length > LONGEST_PATTERN && words.length > 1) {
    const halves = [words.slice(0, words.length >> 1), words.slice(words.length >> 1)];
    const lines = halves.flatMap((half) => grepWords(repo, revision, half, skipped));
    return [...new Map(lines.map((found) => [`${found.line} ${found.path}`, found])).values()];
  }
  const where = ['--no-recurse-submodules', revision, '--', ...skipped.map((glob) => `:(exclude)${glob}`)];
  const search = (syntax: string[], pattern: string): ReturnType<typeof runGit> =>
    runGit(repo.root, ['grep', ...OPTIONS, ...syntax, '-f', '-', ...where], {
      input: `${pattern}\n`,
      env: { LC_ALL: 'C' },
    });
  // 1 means that nothing matched. Perl's syntax is far faster, but some builds of git lack it.
  let result = search(['-P'], `(?<!\\w)${any.replace(/\\.|\(/g, (mark) => (mark === '(' ? '(?:' : mark))}(?!\\w)`);
  if (result.status !== 0 && result.status !== 1) result = search(['-E', '-w'], any);
  if (result.status !== 0 && result.status !== 1) throw new MusterError(`git grep failed: ${reasonOf(result)}.`);
  return parseLines(result.stdout, revision.length + 1);
}

/** A pattern for any of the words, which shares their beginnings so that thousands cost little more than one. */
function anyOf(words: readonly string[]): string {
  const [only = ''] = words;
  if (words.length === 1) return only.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const groups = groupBy(words, ([first = '']) => first);
  const mayEnd = groups.delete('');
  const branches = [...groups]
    .map(([first, group]) => anyOf([first]) + anyOf(group.map((word) => word.slice(first.length))))
    .join('|');
  if (branches === '') return '';
  return mayEnd ? `(${branches})?` : groups.size > 1 ? `(${branches})` : branches;
}

function parseLines(output: Buffer, prefix: number): GrepLine[] {
  const lines: GrepLine[] = [];
  for (let at = 0; at < output.length; ) {
    const pathEnd = output.indexOf(0, at);
    const numberEnd = output.indexOf(0, pathEnd + 1);
    const end = output.indexOf(0x0a, numberEnd);
    if (pathEnd === -1 || numberEnd === -1 || end === -1) break;
    if (end - numberEnd <= LONGEST_LINE) {
      lines.push({
        path: output.toString('utf8', at + prefix, pathEnd),
        line: Number(output.toString('latin1', pathEnd + 1, numberEnd)),
        text: output.toString('utf8', numberEnd + 1, end).trimEnd(),
      });
    }
    at = end + 1;
  }
  return lines;
}
