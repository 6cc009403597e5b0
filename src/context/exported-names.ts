import type { Language } from './language.ts';

const EXPORTS =
  /^(?:export (?:type )?|module\.exports ?= ?)\{([^{}]*)\}(?! ?from\b)|^(?:export default|export =|(?:module\.)?exports(?:\.[\w$]+)? ?=) ?([\w$]+);?\r?$/gm;

/** The names that a JavaScript file exports apart from their definitions, as in `export { a, b as c }`. */
export function exportedNames(language: Language, text: string): Set<string> {
  if (language !== 'javascript') return new Set();
  const items = [...text.matchAll(EXPORTS)].flatMap(([, list, single]) => (list ?? single ?? '').split(','));
  return new Set(items.flatMap((item) => /^(?:type |[\w$]+: ?)?([\w$]+)/.exec(item.trim())?.[1] ?? []));
}
