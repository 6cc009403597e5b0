import { termsOf, unit, type Vector } from './terms.ts';

/**
 * Among two texts, plain IDF gives no weight to exactly the words that they share. Counting this many
 * unrelated texts as well keeps weights nearly even in a small batch, and matters little in a large one.
 */
const UNRELATED_TEXTS = 50;

/** A unit TF-IDF vector for each text. */
export function tfIdf(texts: readonly string[]): Vector[] {
  const counts = texts.map(termsOf);
  const holders = new Map<string, number>();
  for (const terms of counts) for (const term of terms.keys()) holders.set(term, (holders.get(term) ?? 0) + 1);
  const rarity = (term: string): number =>
    Math.log(1 + (texts.length + UNRELATED_TEXTS) / (1 + (holders.get(term) ?? 0)));
  return counts.map((terms) =>
    unit(new Map([...terms].map(([term, times]) => [term, (1 + Math.log(times)) * rarity(term)]))),
  );
}
