import type { Repository } from '../../git/repository.ts';
import type { Store } from '../../store/store.ts';
import { decodeText } from '../../text/decode.ts';
import { type Language, languageOf } from '../language.ts';
import { FileIndex } from './file-index.ts';
import { GO } from './go.ts';
import type { ImportRules, Resolve } from './import-rules.ts';
import { JAVA } from './java.ts';
import { JAVASCRIPT } from './javascript.ts';
import { moduleWord } from './module-word.ts';
import { PYTHON } from './python.ts';
import { RUST } from './rust.ts';

export interface Sources {
  repo: Repository;
  store: Store;
}

const RULES: Partial<Record<Language, ImportRules>> = {
  javascript: JAVASCRIPT,
  python: PYTHON,
  go: GO,
  java: JAVA,
  rust: RUST,
};
/** Raise it when any language's `specifiers` changes, so that the cache is not used. */
const VERSION = 1;
/** Bounds the memory held at once. */
const BLOBS_PER_READ = 1000;

/** For each of `paths`, the repository's files that it imports. None for a missing file or another language. */
export function importGraph(workspace: Sources, revision: string, paths: readonly string[]): Map<string, string[]> {
  return new Imports(workspace, revision, []).of(paths);
}

/** Whether imports in this file's language are understood. */
export function readsImports(path: string): boolean {
  return RULES[languageOf(path)] !== undefined;
}

/** The import graph of one revision, for callers that ask more than once. */
export class Imports {
  private readonly indexes: FileIndex[];
  private readonly resolvers = new Map<Language, Resolve>();
  private readonly known = new Map<string, string[]>();

  /** Imports of the paths in `gone` resolve although the revision lacks them, unless a file that it has answers. */
  constructor(
    private readonly workspace: Sources,
    private readonly revision: string,
    gone: readonly string[],
  ) {
    this.indexes = (gone.length > 0 ? [[], gone] : [[]]).map((extra) => new FileIndex(workspace.repo, revision, extra));
  }

  of(paths: readonly string[]): Map<string, string[]> {
    const files = this.workspace.repo.listFiles(this.revision);
    const byLanguage = new Map<Language, Map<string, string>>();
    for (const path of paths) {
      const blob = files.get(path);
      if (blob === undefined || this.known.has(path)) continue;
      const language = languageOf(path);
      byLanguage.set(language, (byLanguage.get(language) ?? new Map<string, string>()).set(path, blob));
    }
    for (const [language, blobs] of byLanguage) {
      const rules = RULES[language];
      if (!rules) continue;
      const resolve = this.resolvers.get(language) ?? this.resolverOf(rules);
      this.resolvers.set(language, resolve);
      const specifiers = this.specifiersOf(language, rules, [...blobs.values()]);
      for (const [path, blob] of blobs) {
        const imported = new Set(specifiers.get(blob)?.flatMap((specifier) => resolve(path, specifier)));
        imported.delete(path);
        this.known.set(path, [...imported]);
      }
    }
    return new Map(paths.map((path) => [path, this.known.get(path) ?? []]));
  }

  private resolverOf(rules: ImportRules): Resolve {
    const [live, withGone] = this.indexes.map((index) => rules.resolver(index));
    return (from, specifier) => {
      const found = live?.(from, specifier) ?? [];
      if (!withGone) return found;
      const dangling = withGone(from, specifier);
      const isSameModule = moduleWord(found[0] ?? '') === moduleWord(dangling[0] ?? '');
      // A package that is a folder keeps its deleted files. A moved file gives way to its successor.
      return isSameModule && found.length >= dangling.length ? found : dangling;
    };
  }

  private specifiersOf(language: Language, rules: ImportRules, blobs: readonly string[]): Map<string, string[]> {
    const { repo, store } = this.workspace;
    const kind = `imports ${VERSION} ${language}`;
    const cached = store.blobFacts.get<string[]>(kind, blobs);
    const missing = blobs.filter((blob) => !cached.has(blob));
    const fresh = new Map<string, string[]>();
    for (let at = 0; at < missing.length; at += BLOBS_PER_READ) {
      for (const [blob, bytes] of repo.readBlobs(missing.slice(at, at + BLOBS_PER_READ))) {
        fresh.set(blob, [...new Set(rules.specifiers(decodeText(bytes)))]);
      }
    }
    store.blobFacts.set(kind, fresh);
    return new Map([...cached, ...fresh]);
  }
}
