import { MusterError } from '../errors.ts';

/** The word that a user gave to `flag`, in any letter case. */
export function oneOf<Word extends string>(words: readonly Word[], text: string, flag: string): Word {
  const word = words.find((each) => each === text.trim().toLowerCase());
  if (word) return word;
  throw new MusterError(`${flag} does not know "${text}". Give one of: ${words.join(', ')}.`);
}
