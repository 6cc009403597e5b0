/** How strongly a text speaks of each thing. As a unit vector, the dot product of two is their cosine. */
export type Vector = Map<string, number>;

// Grammar, and the words that any finding may use whatever its defect.
const STOP_WORDS = new Set(
  `a about after all also already an and any are as at be because been before being both but by can cannot could
  did do does doesn don due during each either else etc even every for from had has have here how if in instead
  into is isn it its itself just like may might more must no nor not now of on once one only or other otherwise
  our out over per same should since so some still such than that the their them then there these they this
  those though through to too under until up upon very via was we were what when where whether which while who
  will with within without won would yet you your
  actually add bug cause caused causes causing code consider currently ensure function issue lead leading leads
  likely line lines make makes making means method need needs possible possibly potential potentially problem
  rather use used uses using`.split(/\s+/),
);

/** The stems in a text, with their counts. An identifier counts both whole and as its parts. */
export function termsOf(text: string): Vector {
  const terms: Vector = new Map();
  const add = (term: string): void => void terms.set(term, (terms.get(term) ?? 0) + 1);
  for (const [token] of text.matchAll(/[\p{L}\p{M}\p{N}_]+/gu)) {
    const parts = token.split(/_+|(?<=[\p{Ll}\p{N}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/u).filter(Boolean);
    if (parts.length > 1) add(parts.join('').toLowerCase());
    for (const part of parts) {
      const word = part.toLowerCase();
      if (/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/u.test(word)) {
        // These scripts put no spaces between words, so pairs of characters stand in for them.
        for (let at = 0; at < word.length - 1; at++) add(word.slice(at, at + 2));
      } else if (!STOP_WORDS.has(word) && !/^[a-z]$/.test(word)) add(stem(word));
    }
  }
  return terms;
}

/** Crude, but it gives "validates", "validated" and "validation" one stem. */
function stem(word: string): string {
  return word
    .replace(/(?<=..)ie[sd]$/, 'y')
    .replace(/(?<=..[^su])s$/, '')
    .replace(/(?<=...)(?:ing|ed|ion|ly|ment)$/, '')
    .replace(/(?<=...)e$/, '')
    .replace(/(?<=..)([a-z])\1$/, '$1');
}

export function unit(vector: Vector): Vector {
  const length = Math.sqrt(dot(vector, vector));
  return new Map([...vector].map(([term, weight]) => [term, weight / length]));
}

export function dot(a: Vector, b: Vector): number {
  let sum = 0;
  for (const [term, weight] of a) sum += weight * (b.get(term) ?? 0);
  return sum;
}
