import { join } from 'node:path';
import type { Repository } from './repository.ts';
import { withScratch } from './scratch.ts';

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
  const fields = withScratch((dir) => {
    const env = { GIT_INDEX_FILE: join(dir, 'index') };
    const settings = [
      'core.attributesFile=/dev/null',
      'core.hooksPath=/dev/null',
      'core.fsmonitor=',
      'core.splitIndex=false',
      'core.sparseCheckout=false',
    ].flatMap((setting) => ['-c', setting]);
    const entries = sources.map(([path, blob]) => `100644 ${blob}\t${path}\0`).join('');
    repo.git([...settings, 'update-index', '-z', '--index-info'], { env, input: entries });
    const check = ['check-attr', '--cached', '-z', '--stdin', 'linguist-generated', 'linguist-vendored'];
    return repo.git([...settings, ...check], { env, input: `${paths.join('\0')}\0` }).split('\0');
  });
  for (let at = 0; at + 2 < fields.length; at += 3) {
    const [path = '', attribute, value] = fields.slice(at, at + 3);
    if (value === 'unspecified') continue;
    const key = attribute === 'linguist-generated' ? 'generated' : 'vendored';
    found.set(path, { ...found.get(path), [key]: value !== 'unset' && value !== 'false' });
  }
  return found;
}
