import { readFileSync, statSync } from 'node:fs';
import { codeOf, isMusterError, MusterError, messageOf } from '../errors.ts';
import { decodeUserText } from './decode.ts';

export interface SizeLimit {
  bytes: number;
  /** Completes "<file> …" with the limit and the fix. */
  excess: string;
}

export function megabytes(most: number, fix: string): SizeLimit {
  return { bytes: most * 2 ** 20, excess: `is over ${most} MB. ${fix}` };
}

/** A text file that the user named, in any usual encoding. `what` starts each error, such as "--spec". */
export function readUserFile(file: string, what: string, mostMegabytes = 1): string {
  const name = `${what}: ${file}`;
  const bytes = readIfThere(file, name, megabytes(mostMegabytes, 'Give the part that matters.'));
  if (bytes === null) throw new MusterError(`${name} does not exist. Check the path.`);
  return userText(bytes, name);
}

/** Null if there is no such file. `name` starts each error. */
export function readIfThere(file: string, name: string, limit: SizeLimit): Buffer | null {
  try {
    // Checked first, since reading a pipe or a device might never end.
    const stats = statSync(file);
    if (!stats.isFile()) throw new MusterError(`${name} is not a file, but a folder, pipe or device. Use a text file.`);
    checkSize(stats.size, name, limit);
    // The kernel's endless files pass for plain ones of size 0.
    return stats.size === 0 ? Buffer.alloc(0) : readFileSync(file);
  } catch (error) {
    if (isMusterError(error)) throw error;
    const code = codeOf(error);
    if (code === 'ENOENT' || code === 'ENOTDIR') return null;
    const cause = code === 'ELOOP' ? 'its links go in a circle' : (code ?? messageOf(error));
    throw new MusterError(`${name} cannot be read (${cause}). Make it a readable file.`);
  }
}

export function checkSize(size: number, name: string, limit: SizeLimit): void {
  if (size > limit.bytes) throw new MusterError(`${name} ${limit.excess}`);
}

export function userText(bytes: Buffer, name: string): string {
  const text = decodeUserText(bytes);
  if (text !== null) return text;
  throw new MusterError(`${name} is not text, or mixes encodings. Save it as plain text in UTF-8.`);
}
