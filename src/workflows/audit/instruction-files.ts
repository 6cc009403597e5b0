import { posix } from 'node:path';
import { isMusterError } from '../../errors.ts';
import type { Checkout } from './checkout.ts';
import { type Mention, mentionsIn } from './mentions.ts';
import type { InstructionFile, Problem } from './problem.ts';

const MEMORY = /(^|\/)((CLAUDE(\.local)?|AGENTS(\.override)?)\.md|\.claude\/rules\/.+\.md)$/;
const GENERIC = /(^|\/)\.claude\/((agents|commands)\/.+|skills\/.+\/SKILL)\.md$/;
const NOT_OURS = /(^|\/)(node_modules|vendor|third_party|fixtures|__fixtures__|testdata)\//;
/** These count even where git ignores them. */
const AT_ROOT = ['CLAUDE.md', 'CLAUDE.local.md', '.claude/CLAUDE.md', 'AGENTS.md'];
/** Tells an import from a person, a package or a decorator. */
const LOOKS_LIKE_FILE = /^\.\.?\/|\.(mdx?|mdc|txt|rst|json|ya?ml|toml)$/i;

const MOST_IMPORT_DEPTH = 20;

/** The instruction files and the documents that they import, each once, and the imports that fail. */
export function instructionFiles(checkout: Checkout): { files: InstructionFile[]; problems: Problem[] } {
  const files = new Map<string, InstructionFile>();
  const problems: Problem[] = [];

  const visit = (named: string, chain: string[], generic: boolean): void => {
    const path = checkout.real(named);
    const unreadable = (message: string, broken: boolean): void => {
      problems.push({ kind: 'unreadable', broken, path: named, line: 1, message });
    };
    if (path === null) {
      if (checkout.has(named)) unreadable('It links to a file outside the repository, which was not read.', false);
      else unreadable('It is a link to a file that does not exist.', true);
      return;
    }
    if (files.has(path)) return;
    let text: string;
    try {
      text = checkout.read(path);
    } catch (error) {
      if (!isMusterError(error)) throw error;
      unreadable(error.message, true);
      return;
    }
    files.set(path, { path, text, generic });
    if (generic) return;
    for (const mention of mentionsIn(text)) if (mention.kind === 'import') follow(mention, [...chain, path], path);
  };

  const follow = ({ text, line }: Mention, chain: string[], path: string): void => {
    const target = posix.join(posix.dirname(path), text);
    // What lies outside the repository differs from one machine to the next.
    if (/^[~/]|[*<>{}$\0]/.test(text) || target.startsWith('..')) return;
    const fault = (message: string): void => {
      problems.push({ kind: 'import', broken: true, path, line, message });
    };
    if (!checkout.has(target)) {
      if (!LOOKS_LIKE_FILE.test(text) || checkout.ignores([target])) return;
      const meant = checkout.has(text) ? `: write \`@${posix.relative(posix.dirname(path), text)}\`` : '';
      fault(`\`@${text}\` imports nothing. An import starts from the folder of its own file${meant}.`);
      return;
    }
    const real = checkout.real(target);
    if (real !== null && chain.includes(real)) {
      fault(`The imports go in a circle: ${[...chain.slice(chain.indexOf(real)), real].join(' → ')}.`);
    } else if (chain.length > MOST_IMPORT_DEPTH) {
      fault(`The imports go more than ${MOST_IMPORT_DEPTH} files deep. Import \`@${text}\` from the first file.`);
    } else if (/\.(mdx?|mdc|txt)$/i.test(target)) visit(target, chain, false);
  };

  const ours = checkout.files.filter((path) => !NOT_OURS.test(path));
  const memory = [...AT_ROOT.filter((path) => checkout.has(path)), ...ours.filter((path) => MEMORY.test(path))];
  for (const path of new Set(memory)) visit(path, [], false);
  for (const path of ours) if (GENERIC.test(path)) visit(path, [], true);
  return { files: [...files.values()], problems };
}
