import { lstatSync } from 'node:fs';
import { dirname, sep } from 'node:path';
import { MusterError } from '../errors.ts';

/** The first symbolic link on the way from the `.muster` folder that holds `path` down to `path` itself. */
export function linkOnTheWay(path: string): string | undefined {
  const at = `${path}${sep}`.lastIndexOf(`${sep}.muster${sep}`);
  const parts = [path];
  for (let part = dirname(path); at >= 0 && part.length > at + 1; part = dirname(part)) parts.unshift(part);
  return parts.find(isLink);
}

/** A branch under review can commit a link under `.muster`, which would aim Muster's writes at any folder. */
export function refuseLinks(path: string): void {
  const link = linkOnTheWay(path);
  if (link) {
    throw new MusterError(
      `${link} is a symbolic link, and Muster does not write through one. Remove it, then try again.`,
    );
  }
}

function isLink(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
  } catch {
    // Nothing can be written there either.
    return false;
  }
}
