import type { FileIndex } from './file-index.ts';

/** The repository's files that a specifier means when the file `from` writes it. */
export type Resolve = (from: string, specifier: string) => string[];

/** How one language imports. */
export interface ImportRules {
  /** What a text imports, as written. It may depend on nothing but the text, since it is cached by blob. */
  specifiers: (text: string) => string[];
  resolver: (index: FileIndex) => Resolve;
}
