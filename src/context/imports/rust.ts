import { posix } from 'node:path';
import { type FileIndex, foldersAbove } from './file-index.ts';
import type { ImportRules, Resolve } from './import-rules.ts';

const STATEMENT =
  /^([ \t]*)(?:#\[[^\]\n]*\] *)?(?:pub(?:\([^)\n]*\))? +)?(?:use +([^;]{1,4000});|mod +(\w+) *(;|\{))/gm;

export const RUST: ImportRules = { specifiers, resolver };

/** Paths with their braces multiplied out. `mod a;` is "self::a". */
function specifiers(text: string): string[] {
  let inlineModule = false;
  return [...text.matchAll(STATEMENT)].flatMap(([, indent, tree, module, ending]) => {
    if (indent === '') inlineModule = ending === '{';
    if (tree === undefined) return ending === ';' ? [`self::${module}`] : [];
    // Within `mod tests { … }`, super is the file itself.
    return expand(tree).map((path) => (inlineModule ? path.replace(/^super\b/, 'self') : path));
  });
}

function expand(tree: string): string[] {
  const paths: string[] = [];
  const prefixes = [''];
  const tokens = tree.replace(/\/\/.*|\sas\s+\w+/g, '').replace(/\s+/g, '');
  for (const [, part, mark] of tokens.matchAll(/([^{},]*)([{},]|$)/g)) {
    const path = `${prefixes.at(-1) ?? ''}${part}`;
    if (mark === '{') prefixes.push(path);
    else if (part) paths.push(path);
    if (mark === '}') prefixes.pop();
  }
  return paths;
}

function resolver(index: FileIndex): Resolve {
  const crates = new Map<string, string>();
  for (const [path, text] of index.read(/(^|\/)Cargo\.toml$/)) {
    for (const [, name = ''] of text.matchAll(/^\[(?:package|lib)\]\n(?:(?!\[).*\n)*?name *= *"([^"]+)"/gm)) {
      crates.set(name.replaceAll('-', '_'), posix.join(posix.dirname(path), 'src'));
    }
  }
  // A module is known by the folder that holds its children.
  const rootFiles = (folder: string): string[] => ['lib.rs', 'main.rs'].map((name) => posix.join(folder, name));
  const fileOf = (folder: string): string[] =>
    index.first([`${folder}.rs`, posix.join(folder, 'mod.rs'), ...rootFiles(folder)]);
  const deepest = (folder: string, parts: readonly string[], least: number): string[] => {
    for (let length = parts.length; length >= least; length--) {
      const found = fileOf(posix.join(folder, ...parts.slice(0, length)));
      if (found.length > 0) return found;
    }
    return [];
  };

  return (from, specifier) => {
    const parts = specifier.split('::').filter(Boolean);
    const [first = '', ...rest] = parts;
    const isCrateRoot = /(^|\/)(src\/bin|(?<!src\/.*)(tests|examples|benches))\/[^/]+$/.test(from);
    const own = isCrateRoot || /(^|\/)(mod|lib|main)\.rs$/.test(from) ? posix.dirname(from) : from.slice(0, -3);
    if (first === 'crate') {
      const root = isCrateRoot ? own : foldersAbove(from).find((folder) => index.first(rootFiles(folder)).length > 0);
      return root === undefined ? [] : deepest(root, rest, 0);
    }
    if (first === 'self') return deepest(own, rest, 1);
    if (first === 'super') {
      const ups = parts.lastIndexOf('super') + 1;
      return deepest(posix.join(own, ...Array<string>(ups).fill('..')), parts.slice(ups), 0);
    }
    const child = deepest(own, parts, 1);
    const crate = crates.get(first);
    return child.length > 0 || crate === undefined ? child : deepest(crate, rest, 0);
  };
}
