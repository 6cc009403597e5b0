import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { z } from 'zod';
import { MusterError } from '../errors.ts';
import { readUserFile } from '../text/read-user-file.ts';

const MOST_MEGABYTES = 16;

/** Makes a folder for files that travel between jobs. One that holds anything but an earlier `index` is refused. */
export function claimFolder(folder: string, index: string): void {
  if (existsSync(folder) && readdirSync(folder).length > 0 && !existsSync(join(folder, index))) {
    throw new MusterError(`${folder} holds other files. Name a new or an empty folder.`);
  }
  mkdirSync(folder, { recursive: true });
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
