import { posix } from 'node:path';

/** Files that pass on what they import. */
export const BARREL = /(^|\/)(index\.\w+|__init__\.py|mod\.rs|lib\.rs)$/;

/** The word by which other files import this one. */
export function moduleWord(path: string): string {
  const isFolder = BARREL.test(path) || path.endsWith('.go');
  const name = posix.basename(isFolder ? posix.dirname(path) : path.replace(/(\.d)?\.\w+$/, ''));
  return name !== '.' && !/\p{Cc}/u.test(name) ? name : '';
}
