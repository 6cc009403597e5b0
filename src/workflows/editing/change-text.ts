import { bullets } from '../../context/brief.ts';
import { describeFile, renderDiff } from '../../context/brief-code.ts';
import type { ChangedFile } from '../../git/changed-file.ts';
import { diffFiles } from '../../git/diff.ts';
import { overlayTree } from '../../git/overlay.ts';
import type { Repository } from '../../git/repository.ts';

const MOST_LINES = 1500;

/** What became of just these files between two revisions. */
export function changeOf(repo: Repository, from: string, to: string, files: readonly string[]): ChangedFile[] {
  return diffFiles(repo, from, overlayTree(repo, from, to, files));
}

/** That change for a brief, with the names of the files that do not fit. */
export function changeText(
  repo: Repository,
  from: string,
  to: string,
  files: readonly string[],
  mostLines = MOST_LINES,
): string {
  const change = changeOf(repo, from, to, files);
  let room = mostLines;
  const shown = change.filter(({ hunks, leftOut }) => {
    const size = hunks.reduce((sum, { lines }) => sum + lines.length, 0);
    if (leftOut || size > room) return false;
    room -= size;
    return true;
  });
  const rest = change.filter((file) => !shown.includes(file)).map(describeFile);
  const how = `\`git diff ${from.slice(0, 12)} ${to.slice(0, 12)} -- <path>\``;
  return [
    shown.length > 0 ? renderDiff(shown) : '',
    rest.length > 0 ? `These changed too, and ${how} shows how:\n\n${bullets(rest)}` : '',
  ]
    .filter(Boolean)
    .join('\n\n');
}
