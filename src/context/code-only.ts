import type { Language } from './language.ts';

// Each pattern that can span lines also ends at the end of the text, so a failed match is never tried twice.
const BLOCK = /\/\*[\s\S]*?(?:\*\/|$)/;
const SLASHES = /\/\/.*/;
const HASH = /(?<![$\\])#(?![[{]).*/;
const DOUBLE = /"[^"\\\n]*(?:\\[\s\S][^"\\\n]*)*"?/;
const SINGLE = /(?<!\w\w\w)'[^'\\\n]*(?:\\[\s\S][^'\\\n]*)*'?/;
const CHARACTER = /'(?:[^'\\\n]|\\[^\n][^'\n]{0,8})'/;
const TRIPLE = /"""[\s\S]*?(?:"""|$)|'''[\s\S]*?(?:'''|$)/;
const TEMPLATE = /`(?:[^`\\$]+|\\[\s\S]?|\$\{(?:[^{}`\n]|`[^`\n]{0,200}`|\{[^{}`\n]{0,200}\}){0,300}\}|\$)*(?:`|$)/;
const REGEX =
  /\/(?<=(?:[=(,:!&|?[;>]|return|\n) {0,40}\/)(?![*/>])(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.){0,200}\]){1,500}\//;
const HEREDOC = /<<[<~-]?['"]?(?<tag>[A-Z_]{2,30})\b[\s\S]*?(?:\n[ \t]*\k<tag>\b|$)/;
const RUST_STRING = /\br(?<hashes>#{0,9})"[\s\S]*?(?:"\k<hashes>|$)|"[^"\\]*(?:\\[\s\S][^"\\]*)*"?/;

const C_LIKE = [BLOCK, SLASHES, TRIPLE, DOUBLE, SINGLE];
const LITERALS: Partial<Record<Language, RegExp[]>> = {
  javascript: [BLOCK, SLASHES, DOUBLE, SINGLE, TEMPLATE, REGEX],
  python: [/#.*/, TRIPLE, DOUBLE, SINGLE],
  go: [BLOCK, SLASHES, DOUBLE, CHARACTER, /`[^`]*`?/],
  rust: [BLOCK, SLASHES, RUST_STRING, CHARACTER],
  ruby: [/(?<![^\n])=begin[\s\S]*?(?:\n=end|$)/, HASH, HEREDOC, DOUBLE, SINGLE, REGEX],
  php: [BLOCK, SLASHES, HASH, HEREDOC, DOUBLE, SINGLE],
  script: [HASH, HEREDOC, TRIPLE, DOUBLE, SINGLE],
  dashed: [/--.*/, BLOCK, DOUBLE, SINGLE],
};

/** The text with comments and the insides of strings blanked. Every offset and line stays where it was. */
export function codeOnly(language: Language, text: string): string {
  const literals = new RegExp((LITERALS[language] ?? C_LIKE).map(({ source }) => source).join('|'), 'g');
  return text.replace(literals, (found: string) => {
    const blank = found.replace(/[^\n]+/g, (run) => ' '.repeat(run.length));
    const mark = found.charAt(0);
    if (!'"\'`'.includes(mark)) return blank;
    return found.length > 1 && found.endsWith(mark) ? mark + blank.slice(1, -1) + mark : mark + blank.slice(1);
  });
}
