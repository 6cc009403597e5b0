import { posix } from 'node:path';
import type { FileEntry } from '../../git/changed-file.ts';
import { type GrepLine, grepWords } from '../../git/grep.ts';
import { definedOn } from '../guess-outline.ts';
import { Imports, readsImports, type Sources } from '../imports/graph.ts';
import { BARREL, moduleWord } from '../imports/module-word.ts';
import { isCode, languageOf } from '../language.ts';

/** How a file that mentions a name is tied to the file that defines it. */
export type Tie = 'imports' | 'package' | 'none';

export interface Use extends GrepLine {
  tie: Tie;
}

const SKIPPED = [
  ...['md', 'txt', 'json', 'jsonl', 'lock', 'csv', 'svg', 'map', 'snap', 'min.js'].map((ending) => `*.${ending}`),
  ...['node_modules', 'vendor', 'third_party'].flatMap((folder) => [`${folder}/`, `*/${folder}/*`]),
];
const COMMENT = /^\s*(?:\/[/*]|\*(?: |\/|$)|#(?: |$)|-- )/;
/** Of the files that one search finds, how many have their imports read. */
const MOST_RESOLVED = 3000;
const NAME = /[\w$\u0080-\uffff]+/g;

/** Where the code of one revision mentions names. Each name is searched for once. */
export class Mentions {
  private readonly found = new Map<string, GrepLine[]>();
  private readonly imported = new Map<string, string[]>();
  private readonly imports: Imports;

  constructor(
    private readonly workspace: Sources,
    private readonly revision: string,
    gone: readonly string[],
  ) {
    this.imports = new Imports(workspace, revision, gone);
  }

  /** One search for all the words that are new. Files that mention the earlier words are resolved first. */
  search(words: readonly string[]): void {
    const fresh = new Map(
      words.filter((word) => word && !this.found.has(word)).map((word) => [word, [] as GrepLine[]]),
    );
    const compound = [...fresh.keys()].filter((word) => /[^\w$\u0080-\uffff]/.test(word));
    for (const hit of grepWords(this.workspace.repo, this.revision, [...fresh.keys()], SKIPPED)) {
      if (COMMENT.test(hit.text) || !isCode(languageOf(hit.path))) continue;
      for (const word of new Set(hit.text.match(NAME))) fresh.get(word)?.push(hit);
      for (const word of compound) if (hit.text.includes(word)) fresh.get(word)?.push(hit);
    }
    for (const [word, hits] of fresh) this.found.set(word, hits);
    const paths = [...new Set([...fresh.values()].flat().map(({ path }) => path))].slice(0, MOST_RESOLVED);
    const barrels = this.resolve(paths).filter((path) => BARREL.test(path));
    this.resolve(barrels);
  }

  /** The line on which each file imports `path`. */
  importersOf(path: string): GrepLine[] {
    const lines = new Map<string, GrepLine>();
    const word = moduleWord(path);
    // "./build-cart.ts" holds the word too, but the import of cart.ts has it alone.
    const namesIt = ({ text }: GrepLine): boolean => text.split(/[\s'"`/.:;,{}]+/).includes(word);
    for (const hit of this.found.get(word) ?? []) {
      if (!this.importsOf(hit.path).includes(path)) continue;
      const known = lines.get(hit.path);
      if (!known || (!namesIt(known) && namesIt(hit))) lines.set(hit.path, hit);
    }
    return [...lines.values()];
  }

  /** The lines that may mean `name` as `file` defines it, or did. Those tied to the file come first. */
  usesOf(name: string, file: FileEntry): Use[] {
    const language = languageOf(file.path);
    const hits = (this.found.get(name) ?? []).filter(({ path }) => languageOf(path) === language);
    const definitions = new Set(hits.filter(({ text }) => definedOn(language, text)?.name === name));
    const homes = new Set([...definitions].map(({ path }) => path));
    const remains = homes.delete(file.path);
    // A plain word such as "get" is everywhere, and only a tie gives it meaning.
    const telling = !readsImports(file.path) || /[a-z\d][A-Z]|[^_]_[^_]/.test(name);
    // An object that is passed in needs no import, but is often named after its file: `stock.take()`.
    const onNamesake = `${moduleWord(file.path).replace(/[-_]/g, '')}.${name}(`.toLowerCase();
    const passedIn = new Set(
      hits.filter(({ text }) => text.replaceAll('_', '').toLowerCase().includes(onNamesake)).map(({ path }) => path),
    );
    const ties = new Map<string, Tie | undefined>();
    for (const path of new Set(hits.map((hit) => hit.path))) {
      const tie = this.tieOf(path, file);
      // A file that has another definition at hand means that one.
      const hasOther = [...homes].some((home) => this.tieOf(path, { path: home, oldPath: home }) !== 'none');
      const counts = tie === 'none' ? (telling || passedIn.has(path)) && !hasOther : remains || !hasOther;
      ties.set(path, counts ? tie : undefined);
    }
    const uses = hits.flatMap((hit): Use[] => {
      const tie = ties.get(hit.path);
      return tie === undefined || definitions.has(hit) ? [] : [{ ...hit, tie }];
    });
    return uses.sort((a, b) => Number(a.tie === 'none') - Number(b.tie === 'none'));
  }

  private tieOf(user: string, { path, oldPath }: Pick<FileEntry, 'path' | 'oldPath'>): Tie {
    if (user === path || (/\.(go|java)$/.test(path) && packageOf(user) === packageOf(path))) return 'package';
    const isIt = (each: string): boolean => each === path || each === oldPath;
    const leadsToIt = (each: string): boolean => isIt(each) || (BARREL.test(each) && this.importsOf(each).some(isIt));
    return this.importsOf(user).some(leadsToIt) ? 'imports' : 'none';
  }

  private importsOf(path: string): string[] {
    return this.imported.get(path) ?? [];
  }

  /** Returns all that the paths import. */
  private resolve(paths: readonly string[]): string[] {
    const graph = this.imports.of(paths);
    for (const [path, imported] of graph) this.imported.set(path, imported);
    return [...new Set([...graph.values()].flat())];
  }
}

function packageOf(path: string): string {
  return posix.dirname(path).replace(/(^|\/)src\/test\/java\b/, '$1src/main/java');
}
