import { posix } from 'node:path';
import { type FileIndex, foldersAbove, nearestTo } from './file-index.ts';
import type { ImportRules, Resolve } from './import-rules.ts';

/** Docstrings are matched only to be passed over. */
const IMPORT =
  /"""[\s\S]*?(?:"""|$)|\n[ \t]*(?:from +([\w.]+) +import\b *(\([^()]*\)|(?:[^\n\\;]|\\\n)*)|import +((?:[^\n\\;]|\\\n)*))/g;

export const PYTHON: ImportRules = { specifiers, resolver };

/** "a.b" for `import a.b`, and "a.b:c" for `from a.b import c`, where c may be a module or a name in one. */
function specifiers(text: string): string[] {
  return [...`\n${text}`.matchAll(IMPORT)].flatMap(([, module, names, modules]) => {
    const items = (names ?? modules ?? '').replace(/#.*/g, '').split(',');
    return items
      .flatMap((item) => /[\w.*]+/.exec(item)?.[0] ?? [])
      .map((name) => (module ? `${module}:${name}` : name));
  });
}

function resolver(index: FileIndex): Resolve {
  const isPackage = (folder: string): boolean => folder !== '.' && index.has(`${folder}/__init__.py`);
  const filesOf = (stem: string): string[] => [`${stem}.py`, posix.join(stem, '__init__.py'), `${stem}.pyi`];

  const absolute = (from: string, module: string): string[] => {
    const above = foldersAbove(from);
    const found = filesOf(module).flatMap((tail) =>
      index.named(posix.basename(tail)).filter((path) => {
        if (path !== tail && !path.endsWith(`/${tail}`)) return false;
        const root = path.slice(0, -tail.length).replace(/\/$/, '') || '.';
        if (isPackage(root)) return false;
        // Elsewhere a lone json.py is a coincidence, and only a package counts.
        return above.includes(root) || /(^|\/)(src|lib)$/.test(root) || tail.includes('/');
      }),
    );
    return nearestTo(from, found);
  };

  return (from, specifier) => {
    const [, dots = '', dotted = '', name] = /^(\.*)([^:]*)(?::(.*))?$/.exec(specifier) ?? [];
    const module = dotted.replaceAll('.', '/');
    const find = (stem: string): string[] =>
      dots === ''
        ? absolute(from, stem)
        : index.first(filesOf(posix.join(posix.dirname(from), '../'.repeat(dots.length - 1), stem, '.')));
    const submodule = name === undefined ? [] : find(posix.join(module, name));
    return submodule.length > 0 ? submodule : find(module);
  };
}
