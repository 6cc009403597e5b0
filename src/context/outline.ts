import type { Definition } from './definition.ts';
import { guessOutline } from './guess-outline.ts';
import { isCode, languageOf } from './language.ts';
import { parseOutline } from './parse-outline.ts';

/** Longer texts take seconds to parse. */
const MOST_PARSED = 400_000;

/** The functions, types and top-level values of a file, in order. Nested ones are listed too. */
export function outline(path: string, text: string): Definition[] {
  const language = languageOf(path);
  if (!isCode(language)) return [];
  const parsed = text.length > MOST_PARSED ? undefined : parseOutline(path, text);
  if (!parsed) return guessOutline(language, text);
  const all = parsed.clean ? parsed.definitions : repair(parsed.definitions, guessOutline(language, text));
  return all.sort((a, b) => a.line - b.line || b.endLine - a.endLine);
}

/** After a syntax error the parser may lose a definition, end it early or run it into the next. Layout is surer. */
function repair(parsed: Definition[], guessed: Definition[]): Definition[] {
  const keyOf = ({ name }: Definition, line: number): string => `${line} ${name}`;
  const unclaimed = new Map(guessed.map((guess) => [keyOf(guess, guess.line), guess]));
  const names = new Set(guessed.map(({ name }) => name));
  const repaired = new Map<Definition, Definition>();
  // Innermost first, since a parsed definition starts at its decorators and claims the first guess below them.
  for (const definition of parsed.toReversed()) {
    let guess: Definition | undefined;
    const last = names.has(definition.name) ? definition.endLine : 0;
    for (let line = definition.line; !guess && line <= last; line++) guess = unclaimed.get(keyOf(definition, line));
    if (!guess) continue;
    unclaimed.delete(keyOf(guess, guess.line));
    repaired.set(definition, {
      ...definition,
      kind: definition.kind === 'value' ? guess.kind : definition.kind,
      endLine: guess.endLine,
    });
  }
  return [...parsed.map((definition) => repaired.get(definition) ?? definition), ...unclaimed.values()];
}
