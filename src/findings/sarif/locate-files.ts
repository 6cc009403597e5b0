import { posix } from 'node:path';
import { groupBy } from '../../group-by.ts';
import type { ArtifactLocation, SarifRun } from './parse-sarif.ts';

const ABSOLUTE = /^(\/|[a-z]:\/)/i;
const DEPENDENCIES = /\/(node_modules|site-packages)\//;
const MOST_BASES = 10;
const LONGEST_URI = 4096;

/** The file that a location names, with forward slashes and still percent-encoded. Empty if it names none. */
export function uriOf(run: SarifRun, location: ArtifactLocation | null | undefined): string {
  let part = location?.uri ? location : run.artifacts?.[location?.index ?? -1]?.location;
  let uri = '';
  for (let depth = 0; part && depth < MOST_BASES && !ABSOLUTE.test(uri); depth++) {
    const own = (part.uri ?? '').replaceAll('\\', '/').replace(/^file:(\/\/(localhost(?=\/))?)?/i, '');
    uri = own && uri ? `${own}/${uri}` : own || uri;
    if (uri === '') break;
    part = run.originalUriBaseIds?.[part.uriBaseId ?? ''];
  }
  return uri;
}

/** The repository's path for each URI that names one of its files, wherever the tool ran. */
export function locateFiles(
  uris: ReadonlySet<string>,
  root: string,
  files: ReadonlyMap<string, unknown>,
): Map<string, string> {
  const located = new Map<string, string>();
  const foreign = new Map<string, Map<string, string>>();
  let byName: Map<string, string[]> | undefined;
  for (const uri of uris) {
    if (uri.length > LONGEST_URI) continue;
    // Some tools do not encode, so a name with a percent sign is also tried as written. macOS may split accents.
    const readings = [decoded(uri), uri, decoded(uri).normalize()].map((path) => posix.normalize(path));
    const inside = readings.flatMap((path) =>
      path.startsWith(`${root}/`) ? [path.slice(root.length + 1)] : ABSOLUTE.test(path) ? [] : [path],
    );
    const exact = inside.find((path) => files.has(path));
    if (exact !== undefined) located.set(uri, exact);
    else if (inside.length === 0) foreign.set(uri, possibleRoots(readings, files));
    else if (!ABSOLUTE.test(uri)) {
      // The tool ran in a subfolder.
      byName ??= groupBy(files.keys(), posix.basename);
      const tail = (inside[0] ?? '').replace(/^(\.\.\/)+/, '');
      const [only, other] = (byName.get(posix.basename(tail)) ?? []).filter((path) => `/${path}`.endsWith(`/${tail}`));
      if (only !== undefined && other === undefined) located.set(uri, only);
    }
  }
  const checkout = likeliestRoot(foreign.values());
  for (const [uri, roots] of foreign) {
    const path = roots.get(checkout);
    if (path !== undefined) located.set(uri, path);
  }
  return located;
}

function decoded(uri: string): string {
  try {
    return decodeURIComponent(uri);
  } catch {
    return uri;
  }
}

/** Each folder that could have been the checkout on another machine, with the file that the path then means. */
function possibleRoots(readings: readonly string[], files: ReadonlyMap<string, unknown>): Map<string, string> {
  const roots = new Map<string, string>();
  for (const path of readings) {
    for (const { index } of path.matchAll(/\//g)) {
      const [folder, rest] = [path.slice(0, index + 1), path.slice(index + 1)];
      if (files.has(rest) && !DEPENDENCIES.test(folder)) roots.set(folder, rest);
    }
  }
  return roots;
}

/** A run had one checkout: the folder that explains most paths. So a stray `index.js` is not taken for ours. */
function likeliestRoot(choices: Iterable<Map<string, string>>): string {
  const votes = new Map<string, number>();
  for (const roots of choices) for (const root of roots.keys()) votes.set(root, (votes.get(root) ?? 0) + 1);
  return [...votes].sort(([a, forA], [b, forB]) => forB - forA || a.length - b.length)[0]?.[0] ?? '';
}
