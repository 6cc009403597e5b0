import type { Finding } from '../findings/finding.ts';
import type { ChangedFile, FileEntry } from '../git/changed-file.ts';
import { renderHunks } from '../git/hunks.ts';
import type { Target } from '../git/target-types.ts';
import { clip } from '../text/clip.ts';
import { listSome } from '../text/count.ts';
import { fence } from '../text/fence.ts';
import { bullets } from './brief.ts';

/** How to read the pinned revision with commands that need no permission. */
export function readingGuide({ label, paths, head, base }: Pick<Target, 'label' | 'paths' | 'head' | 'base'>): string {
  const [now, before] = [head.slice(0, 12), base.slice(0, 12)];
  const limit = paths.length > 0 ? `, limited by the user to ${listSome(paths)}` : '';
  return [
    `The change is: ${label}${limit}. The files on disk may differ from it, so read through git, from the repository's folder, one plain command at a time:`,
    bullets([
      `\`git show ${now}:<path>\` gives a file with the change.`,
      `\`git show ${before}:<path>\` gives it before the change.`,
      `\`git grep -n <pattern> ${now}\` searches all the code.`,
    ]),
  ].join('\n\n');
}

export function describeFile(file: FileEntry): string {
  const facts = [
    file.status === 'renamed' ? `renamed from ${JSON.stringify(file.oldPath)}` : file.status,
    file.kind === 'file' ? '' : file.kind,
    file.modeChange ? `mode ${file.modeChange}` : '',
    file.leftOut ? `${file.leftOut}, left out` : `+${file.added} -${file.removed}`,
  ];
  return `${JSON.stringify(file.path)} (${facts.filter(Boolean).join(', ')})`;
}

/** `note` goes between a file's heading and its diff. */
export function renderDiff(files: readonly (ChangedFile & { note?: string })[]): string {
  const body = (file: ChangedFile): string =>
    file.hunks.length > 0 ? fence(renderHunks(file.hunks), 'diff') : 'No line changed.';
  const parts = files.map((file) => [`### ${describeFile(file)}`, file.note, body(file)].filter(Boolean).join('\n\n'));
  return ['Each line starts with its number in the new file. Deleted lines have none.', ...parts].join('\n\n');
}

/** A finding as another agent sees it: cut short if need be, since a brief may hold dozens. */
export function renderFinding(finding: Finding): string {
  const { id, severity, path, line, side, title, quote, why } = finding;
  const place = `${path}:${line}${side === 'old' ? ' (deleted code)' : ''}`;
  const text = `${clip(title, 200)}\n${severity}, at ${place}\n\n${clip(quote, 600)}\n\n${clip(why, 800)}`;
  return `### ${id}\n\n${fence(text, 'text')}`;
}
