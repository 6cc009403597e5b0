import { codeOf, messageOf } from '../errors.ts';
import { isDamage } from './soundness.ts';

const FREE_SPACE = 'Free some space and run the command again; nothing that was recorded is lost.';

/** What to tell the user about a failure of the disk or of SQLite. */
export function explainFailure(error: unknown): string {
  const code = codeOf(error) ?? '';
  const cause = messageOf(error);
  if (isDamage(error)) {
    return `The store is damaged (${cause}). Run \`muster doctor\` to set it aside, then \`muster sync\` to rebuild it.`;
  }
  if (error instanceof SyntaxError && cause.includes('JSON')) {
    return `A record could not be read (${cause}). Run \`muster doctor\`, which checks the store for damage.`;
  }
  if (/^(SQLITE_FULL|ENOSPC|EDQUOT)/.test(code)) return `The disk is full (${cause}). ${FREE_SPACE}`;
  // SQLite says no more than this about a quota, a limit on file size, or a full disk under its shared memory.
  if (/^(SQLITE_IOERR_(WRITE|SHMSIZE|SHMOPEN|FSYNC|TRUNCATE)|EFBIG)/.test(code)) {
    return `A write failed (${cause}): the disk is full or failing, or a quota is reached. ${FREE_SPACE}`;
  }
  if (/^(SQLITE_(READONLY|CANTOPEN|IOERR)|EACCES|EROFS|EPERM)/.test(code)) {
    return `Muster cannot write its files (${cause}). Check free space and the permissions of .git/muster and .muster; \`muster doctor\` checks the store's.`;
  }
  if (code.startsWith('SQLITE_BUSY')) return 'Another process has kept the store locked. Stop it, or try again.';
  return cause;
}
