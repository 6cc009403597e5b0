import { COMPOUNDS } from './cues.ts';
import { ENGLISH, FILLERS, JOINERS, NEGATIONS, OPENING_REQUESTS, QUESTION_WORDS, REQUESTS } from './grammar.ts';
import { type Table, table } from './table.ts';
import { mistypedVerb, VERBS, type VerbKind } from './verbs.ts';

/** Stands for an identifier, a path or quoted text. */
export const NAME = 'somename';

export class Clause {
  private readonly phrases: string[] = [];

  constructor(
    readonly mood: 'request' | 'question' | 'statement',
    /** From its verb or question word on. */
    readonly words: string[],
    readonly negated: boolean = false,
    readonly verb: string | undefined = undefined,
    /** Asked with "we", which is often the program: "can we validate it?" */
    readonly ofUs: boolean = false,
  ) {
    for (let at = 0; at < words.length; at++) this.phrases.push(...phrasesAt(words, at));
  }

  get kind(): VerbKind | undefined {
    return VERBS.get(this.verb ?? '');
  }

  has(cues: Table): boolean {
    return this.phrases.some((phrase) => cues.has(phrase));
  }

  /** Whether a cue starts within the first words, where a verb's object stands. */
  opensWith(cues: Table, within: number): boolean {
    const { words } = this;
    return words.slice(0, within).some((_, at) => phraseAt(words, at, cues) && !COMPOUNDS.has(words[at + 1] ?? ''));
  }
}

/** Longest first. */
function phrasesAt(words: string[], at: number): string[] {
  const [one, two, three] = [words[at], words[at + 1], words[at + 2]];
  if (one === undefined) return [];
  if (two === undefined) return [one];
  return three === undefined ? [`${one}_${two}`, one] : [`${one}_${two}_${three}`, `${one}_${two}`, one];
}

function phraseAt(words: string[], at: number, cues: { has(phrase: string): boolean }): string | undefined {
  return phrasesAt(words, at).find((phrase) => cues.has(phrase));
}

/** Quoted text, addresses and paths are names, whatever words are in them. */
function tokens(sentence: string): string[] {
  return (sentence.match(/[\w\u00c0-\u024f#./@]+|[,:]/g) ?? []).map((word) => {
    if (/^#\d/.test(word)) return '#n';
    return /\w[./]\w/.test(word) || word.includes('_') ? NAME : word.replace(/[./@#]/g, '') || ',';
  });
}

/** Errors that the code makes on purpose are no symptom. */
const FAULT_AS_FEATURE =
  /\b(?:error|failure|exception|timeout) (?:handl\w+|types?|class|paths?|cases?|boundary|wrapping|logging|values?|setting|option)|(?<=\b(?:without|return|throw|raise|or) (?:an )?)error\b/g;

function plain(text: string): string {
  return text
    .toLowerCase()
    .replace(/https?:\S+/g, (url) => (url.includes('/pull/') ? 'pr #1' : url.includes('/issues/') ? 'issue #1' : NAME))
    .replace(/`[^`\n]{0,200}`|["“][^"”\n]{0,200}["”]/g, ` ${NAME} `)
    .replace(/\bwe['’]re\b/g, 'we are')
    .replace(/['’]/g, '')
    .replace(/\bno (?:more )?(?:errors?|failures?|bugs?)\b/g, 'works now')
    .replace(/\b(?:take|have) (?:a|another|one more) (?:\w+ )?look\b/g, 'look')
    .replace(/, (?:correct|right)\?/g, '?')
    .replace(FAULT_AS_FEATURE, NAME)
    .replace(/\s[-–—]{1,2}\s|[()—]/g, ' , ')
    .replace(/[&+]/g, ' and ');
}

export function wordsOf(text: string): string[] {
  return tokens(plain(text));
}

export function clausesOf(text: string): Clause[] {
  return plain(text)
    .split(/(?<=[?!;\n]|\.\s)/)
    .flatMap((sentence) => inSentence(tokens(sentence), sentence.includes('?')));
}

function inSentence(words: string[], asks: boolean): Clause[] {
  const clauses: Clause[] = [];
  let start = 0;
  for (let at = 0; at <= words.length; at++) {
    const word = words[at] ?? ',';
    const parts = word === ',' || word === ':' || JOINERS.has(word);
    const embedded = clauses.length === 0 && phraseAt(words, start, QUESTION_WORDS) && !word.startsWith('p');
    if (!parts && (embedded || !phraseAt(words, at, REQUESTS))) continue;
    const clause = readClause(words.slice(start, at), asks, words[start - 1] === 'and' ? clauses.at(-1) : undefined);
    // What follows "so we can" is the purpose of a request, not another one.
    const isPurpose =
      clauses.length > 0 && words[start - 1] === 'so' && /^(can|could|dont)$/.test(words[start + 1] ?? '');
    if (clause && !isPurpose) clauses.push(clause);
    start = parts ? at + 1 : at;
  }
  // A question mark makes a statement a question, unless it belongs to a "can you" beside it.
  if (!asks || clauses.some(({ mood }) => mood === 'request')) return clauses;
  return clauses.map((clause) => (clause.mood === 'statement' ? new Clause('question', clause.words) : clause));
}

/** After a word that could be a verb, these show that it was a noun: "build fails", "commit is empty". */
const PREDICATES = table(`
  is isnt are was were has fail fails failed failure failures errors broken red failing still keeps seems looks doesnt
  didnt broke works passed passes takes hangs crashes returns shows throws gives should stopped`);
const OBJECT_STARTS = table('a an the it this that these those them my our all what why how if sure where which there');
const ARTICLES = table('a an the these those');

function readClause(words: string[], asks: boolean, joinedTo: Clause | undefined): Clause | undefined {
  let [at, requested, negated] = [0, false, false];
  while (at < words.length) {
    const request = phraseAt(words, at, REQUESTS) ?? phraseAt(words, at, OPENING_REQUESTS);
    if (!request && !requested && phraseAt(words, at, QUESTION_WORDS)) return new Clause('question', words.slice(at));
    const denial = request ? undefined : phraseAt(words, at, NEGATIONS);
    const negation = denial && phraseAt(words, at + denial.split('_').length, VERBS) ? denial : undefined;
    const skipped =
      request ?? negation ?? phraseAt(words, at, FILLERS) ?? (/^\d+$/.test(words[at] ?? '') ? '0' : undefined);
    if (!skipped) break;
    requested ||= request !== undefined;
    // "Can we not print it?" asks for a change, where "don't print it" only limits one.
    negated ||= negation !== undefined && !(requested && /^(not|stop|avoid|skip)$/.test(negation));
    at += skipped.split('_').length;
  }
  const rest = words.slice(at);
  const [first, second = '', third = ''] = rest;
  if (first === undefined) return undefined;
  const verb = phraseAt(rest, 0, VERBS) ?? mistypedVerb(first);
  const isNoun = !requested && (PREDICATES.has(second) || (PREDICATES.has(third) && !OBJECT_STARTS.has(second)));
  // "How do we parse and store it?" asks for no storing.
  if (joinedTo?.mood === 'question' && !requested) return new Clause('question', rest);
  if (first === 'do' && asks && !requested && at === 0) return new Clause('question', rest);
  if (verb && !isNoun) {
    const denied = negated || (!requested && joinedTo?.negated === true);
    return new Clause('request', rest, denied, verb, words.slice(0, at).includes('we'));
  }
  // A word that is followed by its object is a verb, whether it is in the table or not.
  const commands =
    ARTICLES.has(second) && !asks && !ENGLISH.has(first) && !/(?:s|ed|ing|ly)$/.test(first) && rest.length > 3;
  if (requested || commands) return new Clause('request', rest, negated);
  return new Clause('statement', rest);
}
