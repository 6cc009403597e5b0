import type { ChangedFile, FileEntry, Hunk } from './changed-file.ts';

/** A unified diff with the new side's line numbers in the margin, so that a reader need not count. */
export function renderHunks(hunks: readonly Hunk[]): string {
  const last = hunks.reduce((most, hunk) => Math.max(most, hunk.newStart + hunk.newCount - 1), 0);
  const width = Math.max(3, String(last).length);
  const rows: string[] = [];
  for (const { oldStart, oldCount, newStart, newCount, heading, lines } of hunks) {
    rows.push(`@@ -${oldStart},${oldCount} +${newStart},${newCount} @@ ${heading}`.trimEnd());
    let line = newStart;
    for (const text of lines) {
      const number = text.startsWith('-') ? '' : String(line++);
      rows.push(`${number.padStart(width)} ${text.charAt(0)} ${text.slice(1)}`);
    }
  }
  return rows.join('\n');
}

export function entryOf(file: ChangedFile): FileEntry {
  const { hunks: _hunks, ...entry } = file;
  return entry;
}
