import type { Finding } from '../../findings/finding.ts';
import type { FindingMark } from '../../github/markers.ts';
import type { Store } from '../../store/store.ts';
import { maskSecrets } from '../../text/secrets.ts';
import { shortHash } from '../../text/short-hash.ts';

const MOST_LINES = 12;

/** Ids start again at f1 and r1 in every store, so the key holds the moment at which the first run began. */
export function findingMark(store: Store, { id, firstRun, quote }: Finding): FindingMark {
  const all = maskSecrets(quote)
    .split('\n')
    .map((line) => line.replace(/\s/g, ''));
  // A brace or an "else" could stand anywhere.
  const telling = all.filter((line) => line.length > 8);
  const lines = [...new Set(telling.length > 0 ? telling : [all.join('')])].slice(0, MOST_LINES);
  const key = shortHash(`${id} ${firstRun} ${store.runs.get(firstRun)?.startedAt}`, 16);
  return { key, lines: lines.map((line) => shortHash(line)) };
}
