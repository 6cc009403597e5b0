import { posix } from 'node:path';
import { type FileIndex, foldersAbove } from './file-index.ts';

type Json = Record<string, unknown>;

interface PathSettings {
  baseUrl?: string;
  paths?: Json;
  /** Where `paths` was written. Without a baseUrl they start there. */
  pathsFolder?: string;
}

const MANIFESTS = /(^|\/)(package|[jt]sconfig[^/]*)\.json$/;
const STRING = /("(?:[^"\\\n]|\\.)*")/.source;
const COMMENTS = new RegExp(`${STRING}|//.*|/\\*[\\s\\S]*?(?:\\*/|$)`, 'g');
const LAST_COMMAS = new RegExp(`${STRING}|,(?=\\s*[}\\]])`, 'g');

/** What tsconfig.json and package.json files say that a specifier which is not relative may mean. */
export class JavascriptAliases {
  private readonly manifests = new Map<string, Json>();
  private readonly packages = new Map<string, string>();
  private readonly settings = new Map<string, PathSettings>();

  constructor(index: FileIndex) {
    for (const [path, text] of index.read(MANIFESTS)) {
      const json = parseLoosely(text);
      this.manifests.set(path, json);
      if (path.endsWith('package.json') && typeof json.name === 'string') this.packages.set(json.name, path);
    }
  }

  /** Paths that may lack their ending, likeliest first. */
  placesOf(from: string, specifier: string): string[] {
    const config = this.nearest(from, ['tsconfig.json', 'jsconfig.json']);
    const { baseUrl, paths, pathsFolder } = config === undefined ? {} : this.settingsOf(config);
    return [
      ...mapped(paths, specifier).map((place) => posix.join(baseUrl ?? pathsFolder ?? '.', place)),
      ...(baseUrl === undefined ? [] : [posix.join(baseUrl, specifier)]),
      ...this.inPackage(from, specifier),
    ];
  }

  private nearest(from: string, names: readonly string[]): string | undefined {
    return foldersAbove(from)
      .flatMap((folder) => names.map((name) => (folder === '.' ? name : `${folder}/${name}`)))
      .find((path) => this.manifests.has(path));
  }

  private settingsOf(config: string): PathSettings {
    const known = this.settings.get(config);
    if (known) return known;
    const settings: PathSettings = {};
    // Stored before it is filled, so that files which extend each other come to an end.
    this.settings.set(config, settings);
    const folder = posix.dirname(config);
    const json = this.manifests.get(config) ?? {};
    // A config that only lists others, as Vite's templates write it, has its paths in them.
    for (const parent of [...stringsIn(json.references), ...stringsIn(json.extends)]) {
      const places = parent.startsWith('.') ? [posix.join(folder, parent)] : this.inPackage(config, parent);
      const path = places.flatMap((place) => [place, `${place}.json`]).find((each) => this.manifests.has(each));
      if (path !== undefined) Object.assign(settings, this.settingsOf(path));
    }
    const { baseUrl, paths } = objectOf(json.compilerOptions);
    if (typeof baseUrl === 'string') settings.baseUrl = posix.join(folder, baseUrl);
    if (paths) Object.assign(settings, { paths: objectOf(paths), pathsFolder: folder });
    return settings;
  }

  private inPackage(from: string, specifier: string): string[] {
    const [, name = '', rest = ''] = /^((?:@[^/]+\/)?[^/]+)(.*)$/.exec(specifier) ?? [];
    const isPrivate = specifier.startsWith('#');
    const manifest = isPrivate ? this.nearest(from, ['package.json']) : this.packages.get(name);
    if (manifest === undefined) return [];
    const { imports, exports, source, module, main, types } = this.manifests.get(manifest) ?? {};
    const hasSubpaths = Object.keys(objectOf(exports)).some((key) => key.startsWith('.'));
    const declared = isPrivate
      ? mapped(objectOf(imports), specifier)
      : [
          ...mapped(hasSubpaths ? objectOf(exports) : { '.': exports }, `.${rest}`),
          ...(rest === '' ? stringsIn([source, module, main, types]) : []),
          `.${rest}`,
          `src${rest}`,
        ];
    // What a package declares is often built from src, and not in the repository.
    const sources = declared.map((place) => place.replace(/^(\.\/)?(dist|lib|build|out)\/((esm|cjs)\/)?/, 'src/'));
    return [...declared, ...sources].map((place) => posix.join(posix.dirname(manifest), place));
  }
}

/** Looks a name up in a table whose keys may hold one `*`. An exact key wins, then the longest prefix. */
function mapped(table: Json | undefined, name: string): string[] {
  if (table === undefined) return [];
  if (Object.hasOwn(table, name)) return stringsIn(table[name]);
  const keys = Object.keys(table).filter((key) => key.includes('*'));
  for (const key of keys.sort((a, b) => b.indexOf('*') - a.indexOf('*'))) {
    const [before = '', after = ''] = key.split('*');
    if (!name.startsWith(before) || !name.endsWith(after)) continue;
    const middle = name.slice(before.length, name.length - after.length);
    return stringsIn(table[key]).map((place) => place.split('*').join(middle));
  }
  return [];
}

function stringsIn(value: unknown, depth = 6): string[] {
  if (typeof value === 'string') return [value];
  return depth === 0 ? [] : Object.values(objectOf(value)).flatMap((inner) => stringsIn(inner, depth - 1));
}

function objectOf(value: unknown): Json {
  return typeof value === 'object' && value !== null ? (value as Json) : {};
}

/** Comments and last commas are allowed. A broken manifest may be the very bug under review, so it stops nothing. */
function parseLoosely(text: string): Json {
  try {
    return objectOf(JSON.parse(text.replace(COMMENTS, '$1').replace(LAST_COMMAS, '$1')));
  } catch {
    return {};
  }
}
