import type { Repository } from '../../git/repository.ts';
import { count } from '../../text/count.ts';
import { Checkout } from './checkout.ts';
import { deadPath } from './dead-path.ts';
import { instructionFiles } from './instruction-files.ts';
import { LONGEST_LINE, MOST_MENTIONS, mentionsIn } from './mentions.ts';
import { missingScripts, scriptsOf } from './missing-scripts.ts';
import type { InstructionFile, Problem } from './problem.ts';

const MOST_LINES = 200;
const MOST_CHARACTERS = 20_000;
const MOST_PROBLEMS = 100;

/** All that code can tell about a repository's instruction files. */
export function checkFiles(repo: Repository): { files: InstructionFile[]; problems: Problem[] } {
  const checkout = new Checkout(repo);
  const { files, problems } = instructionFiles(checkout);
  const scripts = scriptsOf(checkout);
  for (const file of files) {
    const { path, text, generic } = file;
    const unchecked = (line: number, message: string): void => {
      problems.push({ kind: 'size', broken: false, path, line, message });
    };
    const long = text.split('\n').findIndex((line) => line.trimEnd().length > LONGEST_LINE);
    if (long >= 0)
      unchecked(long + 1, `Only the first ${count(LONGEST_LINE, 'character')} of a line are checked. Break the line.`);
    const earlier = problems.length;
    for (const [at, mention] of mentionsIn(text).entries()) {
      if (at === MOST_MENTIONS || problems.length - earlier >= MOST_PROBLEMS) {
        const limit =
          at === MOST_MENTIONS
            ? count(MOST_MENTIONS, 'path or command', 'paths and commands')
            : count(MOST_PROBLEMS, 'problem');
        unchecked(mention.line, `The checks stopped here, after ${limit}. Mend or split the file, and audit again.`);
        break;
      }
      const { kind, line } = mention;
      const dead = (kind === 'code' || kind === 'link') && deadPath(checkout, file, mention);
      if (dead) problems.push({ kind: 'path', broken: true, path, line, message: dead });
      if (kind !== 'code' && kind !== 'shell') continue;
      for (const message of missingScripts(scripts, mention))
        problems.push({ kind: 'script', broken: !generic, path, line, message });
    }
    const lines = text.trimEnd().split('\n').length;
    if (!generic && (lines > MOST_LINES || text.length > MOST_CHARACTERS)) {
      const size = `${count(lines, 'line')} and ${count(text.length, 'character')}`;
      const message = `It has ${size}, all loaded at once. Keep to ${MOST_LINES} lines and ${count(MOST_CHARACTERS, 'character')}: move what few tasks need into a skill or a nested file.`;
      problems.push({ kind: 'size', broken: false, path, line: 1, message });
    }
  }
  return { files, problems };
}
