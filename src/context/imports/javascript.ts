import { posix } from 'node:path';
import type { FileIndex } from './file-index.ts';
import type { ImportRules, Resolve } from './import-rules.ts';
import { JavascriptAliases } from './javascript-aliases.ts';

// It starts at the quote and looks back, since quotes are rarer than the letters of the keywords.
const SPECIFIER =
  /['"`](?<=(?:\bfrom\s{0,20}|\bimport\s{0,20}|\b(?:import|require|(?:vi|jest)\.mock)\s?\(\s{0,80}(?:\/\*[^\n]{0,80}\*\/\s{0,80})?).)([^'"`\n]{1,300})['"`]/g;
const COMMENT = /^\s*(?:\/?\*(?!.*\*\/))|(?:^|\s)\/\//;
const ENDINGS = ['.ts', '.tsx', '.js', '.jsx', '.mts', '.cts', '.mjs', '.cjs', '.d.ts', '.vue', '.svelte', '.json'];
const SUFFIXES = ['', ...ENDINGS, ...ENDINGS.map((ending) => `/index${ending}`)];

export const JAVASCRIPT: ImportRules = { specifiers, resolver };

function specifiers(text: string): string[] {
  const found: string[] = [];
  for (const { 1: specifier = '', index } of text.matchAll(SPECIFIER)) {
    const before = text.slice(Math.max(0, index - 200), index);
    if (!COMMENT.test(before.slice(before.lastIndexOf('\n') + 1))) found.push(specifier.replace(/\?.*/, ''));
  }
  return found;
}

function resolver(index: FileIndex): Resolve {
  let aliases: JavascriptAliases | undefined;
  const fileAt = (place: string): string | undefined => {
    const stem = place.replace(/\/$/, '');
    for (const suffix of SUFFIXES) {
      const path = (stem + suffix).replace(/^\.\//, '');
      if (index.has(path)) return path;
    }
    // TypeScript names a source by the file that it compiles to.
    const compiled = /^(.*)\.([cm]?)jsx?$/.exec(stem);
    return compiled
      ? index.first([`${compiled[1]}.${compiled[2]}ts`, `${compiled[1]}.tsx`, `${compiled[1]}.d.ts`])[0]
      : undefined;
  };
  const placesOf = (from: string, specifier: string): string[] => {
    if (/^\.\.?(\/|$)/.test(specifier)) return [posix.join(posix.dirname(from), specifier)];
    if (specifier.startsWith('node:')) return [];
    aliases ??= new JavascriptAliases(index);
    return aliases.placesOf(from, specifier);
  };
  return (from, specifier) => {
    for (const place of placesOf(from, specifier)) {
      const path = fileAt(place);
      if (path !== undefined) return [path];
    }
    return [];
  };
}
