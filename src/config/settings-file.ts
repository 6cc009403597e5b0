import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, isMusterError, MusterError, messageOf } from '../errors.ts';
import { decodeText, isBinary } from '../text/decode.ts';

export const CONFIG_FILE = '.muster/config.toml';
export const REVIEWERS_FOLDER = '.muster/reviewers';

const MOST_KILOBYTES = 256;

/** The text of a config or persona in the working tree. Null if there is none. */
export function readSettingsFile(root: string, path: string): string | null {
  const file = join(root, path);
  try {
    // Checked first, since reading a pipe or a device might never end.
    const stats = statSync(file);
    if (!stats.isFile()) throw new MusterError(`${path} is not a file: replace it with one, or remove it.`);
    checkSize(stats.size, path);
    return decodeSettings(readFileSync(file), path);
  } catch (error) {
    if (isMusterError(error)) throw error;
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return null;
    throw new MusterError(`${path} cannot be read (${codeOf(error) ?? messageOf(error)}): make it a readable file.`);
  }
}

export function decodeSettings(bytes: Buffer, path: string): string {
  checkSize(bytes.length, path);
  if (isBinary(bytes)) throw new MusterError(`${path} is not a text file: save it as UTF-8.`);
  return decodeText(bytes);
}

function checkSize(bytes: number, path: string): void {
  if (bytes <= MOST_KILOBYTES * 1024) return;
  throw new MusterError(
    `${path} is larger than ${MOST_KILOBYTES} KB: move long text to a file of its own and name that in review.references.`,
  );
}
