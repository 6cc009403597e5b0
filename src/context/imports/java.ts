import { posix } from 'node:path';
import { type FileIndex, nearestTo } from './file-index.ts';
import type { ImportRules, Resolve } from './import-rules.ts';

export const JAVA: ImportRules = { specifiers, resolver };

function specifiers(text: string): string[] {
  return [...text.matchAll(/^[ \t]*import +(?:static +)?([\w$.]+\*?) *;/gm)].map(([, name = '']) => name);
}

function resolver(index: FileIndex): Resolve {
  const packages = new Map<string, string[]>();
  const inPackage = (folder: string): string[] => {
    const files =
      packages.get(folder) ??
      index.matching(/\.java$/).filter((path) => `/${posix.dirname(path)}`.endsWith(`/${folder}`));
    packages.set(folder, files);
    return files;
  };
  return (from, specifier) => {
    const parts = specifier.split('.');
    // The last parts may name a nested class or a static member.
    for (let length = parts.length; length > 1; length--) {
      const tail = `/${parts.slice(0, length).join('/')}.java`;
      const found = index.named(posix.basename(tail)).filter((path) => `/${path}`.endsWith(tail));
      if (found.length > 0) return nearestTo(from, found);
    }
    if (parts.at(-1) !== '*') return [];
    // Tests share their subjects' packages, but only other tests can see them.
    const isTest = (path: string): boolean => `/${path}`.includes('/src/test/');
    return inPackage(parts.slice(0, -1).join('/')).filter((path) => isTest(from) || !isTest(path));
  };
}
