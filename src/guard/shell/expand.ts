import type { ParsedScript, Word, WordPart } from 'unbash';
import { UNKNOWN } from '../paths.ts';

export interface Expander {
  variable(name: string): string | undefined;
  /** Walks a substitution, and gives what it prints if that is known. */
  substitute(script: ParsedScript | undefined): string | undefined;
  /** Walks a part whose value does not matter, but which may hold substitutions. */
  scan(part: WordPart): void;
}

/** Marks where an unquoted expansion splits a word. */
const SPLIT = '\uE001';
const MOST_ALTERNATIVES = 64;

function textOf(part: WordPart, expander: Expander, quoted: boolean): string {
  const fields = (value: string | undefined): string =>
    value === undefined ? UNKNOWN : quoted ? value : value.replace(/\s+/g, SPLIT);
  switch (part.type) {
    case 'Literal':
    case 'SingleQuoted':
    case 'AnsiCQuoted':
      return part.value;
    case 'DoubleQuoted':
    case 'LocaleString':
      return joinParts(part.parts, expander);
    case 'SimpleExpansion':
      return part.text === '$@'
        ? (expander.variable('@')?.replaceAll('\n', SPLIT) ?? UNKNOWN)
        : fields(expander.variable(part.text.slice(1)));
    case 'ParameterExpansion': {
      const { parameter, prefix, operation } = part;
      const value = prefix ? undefined : expander.variable(parameter);
      if (!operation) return fields(value);
      if (operation.type === 'Default' && !operation.operator.endsWith('+')) {
        const fallback = expandWord(operation.operand, expander).join(' ');
        return fields(value ?? (operation.operator.endsWith('?') ? undefined : fallback));
      }
      expander.scan(part);
      return operation.type === 'Remove' && operation.operand.text === '/' ? fields(value) : UNKNOWN;
    }
    case 'CommandExpansion':
      return fields(expander.substitute(part.script)?.trimEnd());
    case 'ProcessSubstitution':
      expander.substitute(part.script);
      return '/dev/fd/63';
    default:
      expander.scan(part);
      return part.type === 'ArithmeticExpansion' ? '0' : part.text;
  }
}

/** The text of parts that are not split into words, as between double quotes or in a here-document. */
export function joinParts(parts: readonly WordPart[], expander: Expander): string {
  return parts.map((part) => textOf(part, expander, true)).join('');
}

/** The words that a word becomes. Globs stay as they are written. */
export function expandWord(word: Word, expander: Expander): string[] {
  let texts = [word.parts ? '' : word.value];
  for (const part of word.parts ?? []) {
    const text = textOf(part, expander, false);
    const choices = part.type === 'BraceExpansion' ? text.slice(1, -1).split(',') : [text];
    texts = texts.flatMap((start) => choices.map((choice) => start + choice)).slice(0, MOST_ALTERNATIVES);
  }
  const home = (text: string): string =>
    word.text.startsWith('~')
      ? text.replace(/^~([\w-]*)/, (_, user) => (user ? `/home/${user}` : (expander.variable('HOME') ?? UNKNOWN)))
      : text;
  return texts.flatMap((text) => (text.includes(SPLIT) ? home(text).split(SPLIT).filter(Boolean) : [home(text)]));
}
