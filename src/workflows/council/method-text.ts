import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MusterError } from '../../errors.ts';
import { INSTALL_ROOT } from '../../install-root.ts';

/** A councillor's lens, or a stage of debugging, from `skills/diagnosis/`. */
export function methodText(name: string): string {
  const file = join(INSTALL_ROOT, 'skills', 'diagnosis', `${name}.md`);
  try {
    return readFileSync(file, 'utf8');
  } catch {
    throw new MusterError(`The file ${file} cannot be read: install Muster again.`);
  }
}
