import type { Repository } from './repository.ts';
import { withEmptyIndex } from './snapshot.ts';

/** True or false where .gitattributes says so, absent where it is silent. */
export interface Linguist {
  generated?: boolean;
  vendored?: boolean;
}

/** The linguist attributes that `revision` gives these paths, whatever the working tree says. */
export function linguistAttributes(
  repo: Repository,
  revision: string,
  paths: readonly string[],
): Map<string, Linguist> {
  const found = new Map<string, Linguist>();
  const sources = [...repo.listFiles(revision)].filter(([path]) => /(^|\/)\.gitattributes$/.test(path));
  if (sources.length === 0 || paths.length === 0) return found;

  // `check-attr --source` needs git 2.40. An index that holds only the attribute files does the same.
  const fields = withEmptyIndex(repo, (git) => {
    const settings = ['-c', 'core.attributesFile=/dev/null', '-c', 'core.sparseCheckout=false'];
    const entries = sources.map(([path, blob]) => `100644 ${blob}\t${path}\0`).join('');
    git([...settings, 'update-index', '-z', '--index-info'], Buffer.from(entries));
    const check = ['check-attr', '--cached', '-z', '--stdin', 'linguist-generated', 'linguist-vendored'];
    return git([...settings, ...check], Buffer.from(`${paths.join('\0')}\0`))
      .toString()
      .split('\0');
  });
  for (let at = 0; at + 2 < fields.length; at += 3) {
    const [path = '', attribute, value] = fields.slice(at, at + 3);
    if (value === 'unspecified') continue;
    const key = attribute === 'linguist-generated' ? 'generated' : 'vendored';
    found.set(path, { ...found.get(path), [key]: value !== 'unset' && value !== 'false' });
  }
  return found;
}
