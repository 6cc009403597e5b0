import { posix } from 'node:path';
import type { Config } from '../../config/schema.ts';
import { quoted, type Section } from '../../context/brief.ts';
import { linesWithin } from '../../context/lines-within.ts';
import { gatherContext, renderStandards } from '../../context/standards.ts';
import { findGates } from '../../gates/find-gates.ts';
import type { Repository } from '../../git/repository.ts';
import { workingTree } from '../../git/snapshot.ts';
import type { Target } from '../../git/target-types.ts';
import { count } from '../../text/count.ts';
import { oneLine } from '../../text/printable.ts';

const TREE_CHARACTERS = 12_000;
const MOST_FILE_TYPES = 8;
const MOST_COMMITS = 15;

/** What can be computed about a project, for an agent that has never seen it. `paths` choose the standards. */
export function overview(repo: Repository, config: Config, paths: readonly string[] = []): Section[] {
  const tree = workingTree(repo);
  const files = [...repo.listFiles(tree).keys()];
  const types = tally(files.map((file) => posix.extname(file)).filter(Boolean)).slice(0, MOST_FILE_TYPES);
  const gates = findGates(repo, config).map(({ kind, command }) => `${kind}: ${command}`);
  const history = repo.tryGit(['log', `-${MOST_COMMITS}`, '--no-merges', '--no-show-signature', '--format=%h %s']);
  const facts = [
    `It is in ${repo.root}. Read its files as they are on disk, and give every path from that folder.`,
    quoted(`It has ${count(files.length, 'file')}:`, treeOf(files).join('\n')) || 'It has no files yet.',
    quoted('Its languages, by file type:', types.map(([type, amount]) => `${type} ${amount}`).join(', ')),
    quoted('The commands that prove a change:', gates.join('\n')) || 'No build, lint or test command was found.',
    quoted('Its latest commits:', history),
  ];
  // This is the user's own work, so the standards are those on disk.
  const revisions = { base: tree, head: tree, trusted: tree, commit: null };
  const target: Target = {
    kind: 'uncommitted',
    label: '',
    branch: repo.currentBranch() ?? '',
    paths: [],
    ...revisions,
  };
  const context = gatherContext({ repo, target, paths, config, commits: [] });
  return [
    ['The project', facts.filter(Boolean).join('\n\n')],
    ["The project's standards", renderStandards(context, paths)],
  ];
}

/** Every file where they fit, and else the folders, as deep as fits. */
function treeOf(files: readonly string[]): string[] {
  const fits = (lines: readonly string[]): boolean => lines.join('\n').length <= TREE_CHARACTERS;
  let lines = files.map(oneLine);
  for (let depth = 4; depth > 0 && !fits(lines); depth--) {
    const folderOf = (file: string): string => `${posix.dirname(file).split('/').slice(0, depth).join('/')}/`;
    lines = tally(files.map((file) => oneLine(file.includes('/') ? folderOf(file) : file)))
      .map(([name, amount]) => (name.endsWith('/') ? `${name} (${count(amount, 'file')})` : name))
      .sort();
  }
  return linesWithin(lines, TREE_CHARACTERS);
}

/** The commonest first. */
function tally(names: readonly string[]): [string, number][] {
  const amounts = new Map<string, number>();
  for (const name of names) amounts.set(name, (amounts.get(name) ?? 0) + 1);
  return [...amounts].sort(([, a], [, b]) => b - a);
}
