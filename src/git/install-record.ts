import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { INSTALL_ROOT } from '../install-root.ts';
import { writeWhole } from '../text/write-whole.ts';
import type { Location } from './locate.ts';

// The plugin's folder changes with each version, and neither it nor Node may be on the PATH of a git hook.

export function installRecordPath({ commonDir }: Location): string {
  return join(commonDir, 'muster', 'install');
}

const record = (): string => `${INSTALL_ROOT}\n${process.execPath}\n`;

export function writeInstallRecord(location: Location): void {
  writeWhole(installRecordPath(location), record());
}

/** Only where `muster init` has been run. Says whether the record was out of date. */
export function refreshInstallRecord(location: Location): boolean {
  const file = installRecordPath(location);
  const isStale = existsSync(file) && readFileSync(file, 'utf8') !== record();
  if (isStale) writeInstallRecord(location);
  return isStale;
}
