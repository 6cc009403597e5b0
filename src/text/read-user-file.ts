import { readFileSync, statSync } from 'node:fs';
import { codeOf, MusterError, messageOf } from '../errors.ts';
import { decodeText, isBinary } from './decode.ts';

/** A text file that the user named, in any usual encoding. `what` starts each error, such as "--spec". */
export function readUserFile(file: string, what: string, mostMegabytes = 1): string {
  const refuse = (problem: string): MusterError => new MusterError(`${what}: ${file} ${problem}.`);
  let bytes: Buffer;
  try {
    // Checked first, since reading a pipe or a device might never end.
    const stats = statSync(file);
    if (!stats.isFile()) throw refuse('is not a file. Name a text file');
    if (stats.size > mostMegabytes * 1024 * 1024)
      throw refuse(`is over ${mostMegabytes} MB. Give the part that matters`);
    bytes = readFileSync(file);
  } catch (error) {
    if (error instanceof MusterError) throw error;
    throw refuse(
      codeOf(error) === 'ENOENT' ? 'does not exist. Check the path' : `cannot be read (${messageOf(error)})`,
    );
  }
  if (isBinary(bytes)) throw refuse('is not text. Save it as plain text or Markdown');
  return decodeText(bytes);
}
