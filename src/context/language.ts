import { posix } from 'node:path';

const EXTENSIONS = {
  javascript: 'js jsx mjs cjs ts tsx mts cts vue svelte astro',
  python: 'py pyi pyw',
  go: 'go',
  java: 'java',
  rust: 'rs',
  ruby: 'rb rake gemspec rakefile gemfile',
  php: 'php phtml',
  /** Other languages whose comments start with `#`. */
  script: 'sh bash zsh pl pm ex exs r jl nim cr ps1',
  /** Other languages whose comments start with `--`. */
  dashed: 'lua sql hs elm',
  /** Other languages with C's comments, whose functions start with a keyword. */
  keyword: 'kt kts swift scala zig',
  prose: 'md mdx markdown rst txt adoc asciidoc org tex readme license changelog notice',
  data: 'json jsonl jsonc json5 ipynb yaml yml toml ini cfg conf env properties npmrc pypirc lock sum mod csv tsv xml svg html htm css scss less map snap pem key patch diff log dockerfile makefile',
} as const;

/** `c` is C's relatives, and whatever is unknown. */
export type Language = keyof typeof EXTENSIONS | 'c';

const BY_EXTENSION = new Map(
  Object.entries(EXTENSIONS).flatMap(([language, list]) =>
    list.split(' ').map((extension) => [extension, language as Language] as const),
  ),
);

export function languageOf(path: string): Language {
  const name = posix.basename(path).toLowerCase();
  const extension = name.slice(name.lastIndexOf('.') + 1);
  return BY_EXTENSION.get(extension) ?? (name.startsWith('.env') ? 'data' : 'c');
}

export function isCode(language: Language): boolean {
  return language !== 'prose' && language !== 'data';
}
