import type { Repository } from '../../git/repository.ts';
import { count } from '../../text/count.ts';
import { Checkout } from './checkout.ts';
import { deadPath } from './dead-path.ts';
import { instructionFiles } from './instruction-files.ts';
import { mentionsIn } from './mentions.ts';
import { missingScripts, scriptsOf } from './missing-scripts.ts';
import type { InstructionFile, Problem } from './problem.ts';

const MOST_LINES = 200;
const MOST_CHARACTERS = 20_000;

/** All that code can tell about a repository's instruction files. */
export function checkFiles(repo: Repository): { files: InstructionFile[]; problems: Problem[] } {
  const checkout = new Checkout(repo);
  const { files, problems } = instructionFiles(checkout);
  const scripts = scriptsOf(checkout);
  for (const file of files) {
    const { path, text, generic } = file;
    for (const mention of mentionsIn(text)) {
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
