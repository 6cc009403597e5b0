import { join } from 'node:path';
import { readIfThere, type SizeLimit, userText } from '../text/read-user-file.ts';

export const CONFIG_FILE = '.muster/config.toml';
export const REVIEWERS_FOLDER = '.muster/reviewers';

const MOST_KILOBYTES = 256;

export const SETTINGS_LIMIT: SizeLimit = {
  bytes: MOST_KILOBYTES * 1024,
  excess: `is larger than ${MOST_KILOBYTES} KB: move long text to a file of its own and name that in review.references.`,
};

/** The text of a config or persona in the working tree. Null if there is none. */
export function readSettingsFile(root: string, path: string): string | null {
  const bytes = readIfThere(join(root, path), path, SETTINGS_LIMIT);
  return bytes && userText(bytes, path);
}
