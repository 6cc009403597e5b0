import type { Workspace } from '../engine/workflow.ts';
import type { Repository } from '../git/repository.ts';
import { withEmptyIndex } from '../git/snapshot.ts';
import type { EntryKind } from '../store/knowledge.ts';
import { decodeText } from '../text/decode.ts';
import { userText } from '../text/read-user-file.ts';
import { fileOf, KINDS } from './entry-format.ts';
import { isFor, standing } from './hold.ts';
import { markOf } from './lesson.ts';
import { bytesInWorktree, entriesAt } from './read-entries.ts';
import { ATTRIBUTES, ATTRIBUTES_FILE, additionTo } from './write-entries.ts';

export interface OwnLine {
  kind: EntryKind;
  line: string;
}

/** The lines that Muster wrote for this branch, that nobody has edited since, and that `commit` lacks. */
export function uncommittedLines({ repo, store }: Workspace, branch: string, commit: string): OwnLine[] {
  const written = standing(store).filter((held) => isFor(branch, held) && held.written?.line);
  if (written.length === 0) return [];
  const committed = new Set(entriesAt(repo, commit).map(({ mark }) => mark));
  return KINDS.flatMap((kind) => {
    const own = new Set(written.filter((held) => !committed.has(markOf(held))).map((held) => held.written?.line));
    const text = userText(bytesInWorktree(repo, fileOf(kind)), fileOf(kind));
    const lines = new Set(text.split('\n').map((line) => line.trimEnd()));
    return [...lines].filter((line) => own.has(line)).map((line) => ({ kind, line }));
  });
}

/** The tree of `commit` with these lines added. It is built from that commit, so no edit of the user's is in it. */
export function treeWithLines(
  repo: Repository,
  commit: string,
  lines: readonly OwnLine[],
): { tree: string; paths: string[] } {
  const files = repo.listFiles(commit);
  const contents = new Map<string, Buffer>();
  for (const kind of KINDS) {
    const added = lines.filter((each) => each.kind === kind).map(({ line }) => line);
    if (added.length === 0) continue;
    const blob = files.get(fileOf(kind)) ?? '';
    const before = repo.readBlobs([blob]).get(blob) ?? Buffer.alloc(0);
    contents.set(fileOf(kind), Buffer.concat([before, additionTo(kind, before, added)]));
  }
  const attributes = decodeText(bytesInWorktree(repo, ATTRIBUTES_FILE));
  if (!files.has(ATTRIBUTES_FILE) && attributes.includes(ATTRIBUTES)) {
    contents.set(ATTRIBUTES_FILE, Buffer.from(`${ATTRIBUTES}\n`));
  }
  return withEmptyIndex(repo, (git) => {
    git(['read-tree', commit]);
    for (const [path, input] of contents) {
      const blob = repo.git(['hash-object', '-w', '--stdin'], { input });
      git(['update-index', '--add', '--cacheinfo', `100644,${blob},${path}`]);
    }
    return { tree: git(['write-tree']).toString().trim(), paths: [...contents.keys()] };
  });
}
