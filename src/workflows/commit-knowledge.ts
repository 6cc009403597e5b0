import type { Flow } from '../engine/flow.ts';
import type { Workspace } from '../engine/workflow.ts';
import { MusterError } from '../errors.ts';
import { commitPaths } from '../git/commit-paths.ts';
import { commitMessage } from '../git/commit-style.ts';
import { shortId } from '../git/history.ts';
import { fileOf, KINDS, KNOWLEDGE_FOLDER, parseEntries } from '../memory/entry-format.ts';
import { heldFor, holdFindings } from '../memory/hold.ts';
import { type OwnLine, treeWithLines, uncommittedLines } from '../memory/uncommitted-lines.ts';
import { syncEntries } from '../memory/write-entries.ts';
import { clip } from '../text/clip.ts';
import { listSome } from '../text/count.ts';
import { oneLine } from '../text/printable.ts';

interface Plan {
  branch: string;
  /** Null on a detached HEAD. */
  checkedOut: string | null;
  parent: string;
}

const LONGEST_REASON = 300;

/** Writes what is held for this worktree's branch, in a commit of its own. Gives a line for a summary. */
export function commitKnowledge(flow: Flow): string | undefined {
  const { repo, store } = flow;
  const plan = flow.once('knowledge.plan', () => {
    // A detached HEAD's name has moved with the run's own commits.
    const branch = repo.currentBranch() ?? flow.run.branch;
    const parent = repo.commitOf('HEAD');
    holdFindings(store, branch);
    if (parent === null) return null;
    const isLeftOver = (): boolean => committable(flow, uncommittedLines(flow, branch, parent)).length > 0;
    return heldFor(store, branch).length > 0 || isLeftOver()
      ? { branch, checkedOut: repo.currentBranch(), parent }
      : null;
  });
  if (plan === null) return undefined;
  const line = flow.exec('knowledge.commit', 'commit the new pitfalls and decisions', () => {
    try {
      return writeAndCommit({ repo, store }, plan);
    } catch (error) {
      // The run's real work is done by now, and must not fail over its notes.
      if (error instanceof MusterError) return `Recording what was learned did not finish: ${error.message}`;
      throw error;
    }
  });
  return line ?? undefined;
}

/** Everything is derived from `parent` and the store, so a repeat plans the same commit and finds it made. */
function writeAndCommit(workspace: Workspace, { branch, checkedOut, parent }: Plan): string | null {
  const { repo } = workspace;
  if (repo.currentBranch() !== checkedOut) {
    return `What was learned is still held, because ${branch} is no longer checked out. Run \`muster knowledge sync\` there.`;
  }
  syncEntries(workspace, branch);
  const written = uncommittedLines(workspace, branch, parent);
  if (written.length === 0) return null;
  const lines = committable(workspace, written);
  if (lines.length === 0) return `Recorded ${idsOf(written)} in ${KNOWLEDGE_FOLDER}/, which git ignores.`;

  const { tree, paths } = treeWithLines(repo, parent, lines);
  const entries = lines.flatMap(({ kind, line }) => parseEntries(kind, line));
  const body = entries.map(({ id, title }) => `- ${id} ${title}`).join('\n');
  const message = commitMessage(repo, { kind: 'docs', subject: `Record ${idsOf(lines, 3)}`, body, paths });
  const result = commitPaths(repo, { parent, tree, paths, message });
  const recorded = `Recorded ${idsOf(lines)} in ${KNOWLEDGE_FOLDER}/`;
  return 'commit' in result
    ? `${recorded} (commit ${shortId(result.commit)}).`
    : `${recorded}, without a commit: ${clip(oneLine(result.refused), LONGEST_REASON)}`;
}

/** Who ignores a file keeps it to themselves. */
function committable({ repo }: Workspace, lines: readonly OwnLine[]): OwnLine[] {
  return KINDS.flatMap((kind) => {
    const some = lines.filter((line) => line.kind === kind);
    return some.length > 0 && repo.tryGit(['check-ignore', '--quiet', '--', fileOf(kind)]) === null ? some : [];
  });
}

function idsOf(lines: readonly OwnLine[], most?: number): string {
  const ids = lines.flatMap(({ kind, line }) => parseEntries(kind, line)).map(({ id }) => id);
  return listSome(ids, most);
}
