import { z } from 'zod';
import { messageOf } from '../errors.ts';
import { count } from '../text/count.ts';
import { globFault } from '../text/glob-fault.ts';
import { didYouMean } from '../text/nearest.ts';
import { MOST_COPIES, parseTeam } from './parse-team.ts';

// The kinds of value that settings share. A type's error completes "<key> must be …"; a custom one is a sentence.

const MODEL_ALIASES = ['opus', 'sonnet', 'haiku', 'fable'];
/** A provider's id always holds more than letters, which tells it from a misspelt alias. */
const MODEL_ID = /^[a-z]+[\d.:/@[_-][\w.:/@[\]-]*(?<![.:])$/i;

const MOST_ITEMS = 1000;
const LONGEST_PATTERN = 5000;

export const text: z.ZodString = z.string('text in quotes');

export const filledText: z.ZodString = text.trim().min(1, 'text that is not empty');

export function listOf<Item extends z.ZodType>(item: Item): z.ZodArray<Item> {
  return z.array(item, 'a list, such as ["one", "two"]').superRefine((items, context) => {
    if (items.length > MOST_ITEMS) context.addIssue(`the list has more than ${count(MOST_ITEMS, 'item')}. Shorten it.`);
  });
}

export function wholeNumber(least: number, most: number): z.ZodNumber {
  const expected = `a whole number from ${least} to ${most}`;
  return z.number(expected).int(expected).min(least, expected).max(most, expected);
}

export function table<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape> {
  return z.object(shape, 'a table of keys and values');
}

export const model: z.ZodType<string, string> = filledText.transform((name, context) => {
  if (MODEL_ALIASES.includes(name.toLowerCase())) return name.toLowerCase();
  if (MODEL_ID.test(name)) return name;
  const guess = didYouMean(name, MODEL_ALIASES);
  context.addIssue(`"${name}" is not a model: use ${MODEL_ALIASES.join(', ')} or a full model id.${guess}`);
  return z.NEVER;
});

export const teamEntry: z.ZodString = text.superRefine((entry, context) => {
  readTeam(entry, context);
});

export const team: z.ZodType<Record<string, number>> = z.unknown().transform((value, context) => {
  if (typeof value === 'string') return readTeam(value, context);
  const counts = z
    .record(z.string(), wholeNumber(1, MOST_COPIES), 'a table such as { principal = 2 }, or text such as "principal:2"')
    .safeParse(value);
  if (!counts.success) {
    for (const issue of counts.error.issues) context.addIssue({ ...issue });
    return z.NEVER;
  }
  const entries = Object.entries(counts.data).map(([focus, copies]) => `${focus}:${copies}`);
  return readTeam(entries.join(','), context);
});

function readTeam(entries: string, context: z.RefinementCtx): Record<string, number> {
  try {
    return parseTeam(entries);
  } catch (error) {
    context.addIssue(messageOf(error));
    return z.NEVER;
  }
}

/** One of some words, in any letter case. */
export function choice<const Words extends readonly [string, ...string[]]>(
  words: Words,
): z.ZodType<Words[number], string> {
  return text
    .trim()
    .toLowerCase()
    .pipe(z.enum(words, `one of ${words.join(', ')}`));
}

export const glob: z.ZodString = filledText.superRefine((source, context) => {
  const fault = globFault(source);
  if (fault) context.addIssue(fault);
});

export const pattern: z.ZodString = filledText.superRefine((source, context) => {
  const fault = patternFault(source, 'Write it in single quotes, so that TOML keeps its backslashes.');
  if (fault) context.addIssue(fault);
});

/** Why this is no usable regular expression. `advice` is the fix for one that does not compile. */
export function patternFault(source: string, advice: string): string | undefined {
  if (source.length > LONGEST_PATTERN)
    return `the pattern is over ${count(LONGEST_PATTERN, 'character')}. Split it into several.`;
  try {
    new RegExp(source);
    return undefined;
  } catch (error) {
    return `${messageOf(error)}. ${advice}`;
  }
}
