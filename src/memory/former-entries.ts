import { eachBlob } from '../git/each-blob.ts';
import type { Repository } from '../git/repository.ts';
import { decodeNarrow, decodeUserText } from '../text/decode.ts';
import { type Entry, fileOf, KINDS, parseEntries } from './entry-format.ts';

const PLAIN = ['--format=', '--no-color', '--no-ext-diff', '--no-textconv', '--no-show-signature', '--no-renames'];
const BINARY_CHANGE = /^index ([0-9a-f]+)\.\..*\nBinary files /gm;

/** Every entry that a commit of this branch removed or reworded, as it stood before. HEAD must exist. */
export function formerEntries(repo: Repository): Entry[] {
  return KINDS.flatMap((kind) => {
    const args = ['log', '--patch', '--unified=0', '--full-index', ...PLAIN, 'HEAD', '--', fileOf(kind)];
    const log = decodeNarrow(repo.gitBytes(args));
    const removed = log.split('\n').map((line) => (line.startsWith('-') ? line.replace(/^-\ufeff?/, '') : '# '));
    const entries = new Map(parseEntries(kind, removed.join('\n')).map(keyed));
    // Git shows no lines of UTF-16, so each earlier version is read whole.
    const versions = [...log.matchAll(BINARY_CHANGE)].map(([, blob = '']) => blob);
    for (const [, bytes] of eachBlob(repo, versions))
      for (const entry of parseEntries(kind, decodeUserText(bytes) ?? '')) entries.set(...keyed(entry));
    return [...entries.values()];
  });
}

function keyed(entry: Entry): [string, Entry] {
  return [JSON.stringify([entry.number, entry.mark, entry.title, entry.text, entry.paths]), entry];
}
