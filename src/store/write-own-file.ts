import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { refuseLinks } from './links.ts';

/** Writes a file under `.muster` whole, and through no link. A link in the file's own place is replaced. */
export function writeOwnFile(file: string, text: string): void {
  const draft = `${file}.${process.pid}.tmp`;
  refuseLinks(dirname(file));
  mkdirSync(dirname(file), { recursive: true });
  try {
    // A process's number is easy to guess, so the draft's name may be a link too.
    rmSync(draft, { force: true });
    writeFileSync(draft, text, { flag: 'wx' });
    renameSync(draft, file);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}
