import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { z } from 'zod';
import { MusterError } from '../errors.ts';
import { readUserFile } from '../text/read-user-file.ts';
import { writeWhole } from '../text/write-whole.ts';

const IGNORE = '.gitignore';
const MOST_MEGABYTES = 16;

/** Makes a folder for files that travel between jobs. One that holds anything but an earlier `index` is refused. */
export function claimFolder(folder: string, index: string): void {
  if (holdsFiles(folder) && !existsSync(join(folder, index))) {
    throw new MusterError(`${folder} holds other files. Name a new or an empty folder.`);
  }
  // In a worktree it would otherwise become part of the next review.
  if (!existsSync(join(folder, IGNORE))) writeWhole(join(folder, IGNORE), '*\n');
}

export function holdsFiles(folder: string): boolean {
  return existsSync(folder) && readdirSync(folder).some((name) => name !== IGNORE);
}

/** Reads a JSON file that `writer`, a command, wrote in another job. */
export function readFolderFile<T>(file: string, schema: z.ZodType<T>, writer: string): T {
  if (!existsSync(file)) throw new MusterError(`There is no ${file}. Name the folder that \`${writer}\` wrote.`);
  const text = readUserFile(file, writer, MOST_MEGABYTES);
  try {
    return schema.parse(JSON.parse(text));
  } catch {
    throw new MusterError(
      `${file} is damaged, or was written by another version of Muster. Run \`${writer}\` again with this one.`,
    );
  }
}
