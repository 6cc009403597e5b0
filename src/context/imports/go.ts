import { posix } from 'node:path';
import type { FileIndex } from './file-index.ts';
import type { ImportRules, Resolve } from './import-rules.ts';

export const GO: ImportRules = { specifiers, resolver };

function specifiers(text: string): string[] {
  const end = text.search(/\n(?:func|type|var|const)\b/);
  const head = (end === -1 ? text : text.slice(0, end)).replace(/\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g, '');
  // Before the first declaration, every string is an import.
  return [...head.matchAll(/["`]([^"`\n]+)["`]/g)].map(([, path = '']) => path);
}

function resolver(index: FileIndex): Resolve {
  const modules = [...index.read(/(^|\/)go\.mod$/)]
    .flatMap(([path, text]) => {
      const name = /^module\s+"?([^\s"]+)/m.exec(text)?.[1];
      return name === undefined ? [] : [{ name, folder: posix.dirname(path) }];
    })
    .sort((a, b) => b.name.length - a.name.length);
  return (_from, specifier) => {
    const module = modules.find(({ name }) => `${specifier}/`.startsWith(`${name}/`));
    if (!module) return [];
    const folder = posix.join(module.folder, specifier.slice(module.name.length));
    return index.inFolder(folder).filter((path) => path.endsWith('.go') && !path.endsWith('_test.go'));
  };
}
