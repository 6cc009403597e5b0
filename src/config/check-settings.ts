import { z } from 'zod';
import { MusterError } from '../errors.ts';
import { clip } from '../text/clip.ts';
import { count } from '../text/count.ts';
import { nearest } from '../text/nearest.ts';

const FAULTS_SHOWN = 5;
const UNKNOWN_SHOWN = 20;

/** Checks what a user wrote in `file`. A wrong value throws; an unknown key warns. */
export function checkSettings<Schema extends z.ZodObject>(
  schema: Schema,
  data: unknown,
  file: string,
): { settings: z.output<Schema>; warnings: string[] } {
  const result = schema.safeParse(data);
  if (!result.success) {
    const faults = new Set(result.error.issues.map((issue) => describeFault(issue, data)));
    throw new MusterError(`${file}: ${[...faults].slice(0, FAULTS_SHOWN).join(' ')}`);
  }
  const known = knownKeys(schema);
  const unknown = unknownKeys(schema, data, []);
  const warnings = unknown
    .slice(0, UNKNOWN_SHOWN)
    .map(
      (path) => `${file}: the key "${clip(path.join('.'), 100)}" is unknown and was ignored.${suggestKey(path, known)}`,
    );
  if (unknown.length > UNKNOWN_SHOWN)
    warnings.push(`${file}: ignored ${count(unknown.length - UNKNOWN_SHOWN, 'more unknown key')}.`);
  return { settings: result.data, warnings };
}

function describeFault(issue: z.core.$ZodIssue, data: unknown): string {
  const key = z.core.toDotPath(issue.path) || 'the settings';
  if (issue.code === 'custom') return `in ${key}, ${issue.message}`;
  const value = issue.path.reduce((parent, step) => (parent as Record<PropertyKey, unknown> | undefined)?.[step], data);
  return `${key} must be ${issue.message}, not ${describeValue(value)}.`;
}

function describeValue(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  if (value instanceof Date) return 'a date';
  if (value === null || value === undefined) return 'empty';
  if (typeof value === 'object') return 'a table';
  if (typeof value !== 'string') return String(value);
  return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
}

export function shapeOf(schema: unknown): z.ZodRawShape | undefined {
  if (schema instanceof z.ZodObject) return schema.shape;
  const wraps = schema instanceof z.ZodPrefault || schema instanceof z.ZodDefault || schema instanceof z.ZodOptional;
  return wraps ? shapeOf(schema.unwrap()) : undefined;
}

function knownKeys(schema: unknown): string[][] {
  return Object.entries(shapeOf(schema) ?? {}).flatMap(([key, inner]) => [
    [key],
    ...knownKeys(inner).map((path) => [key, ...path]),
  ]);
}

function unknownKeys(schema: unknown, data: unknown, path: string[]): string[][] {
  const shape = shapeOf(schema);
  if (shape === undefined || typeof data !== 'object' || data === null) return [];
  return Object.entries(data).flatMap(([key, value]) =>
    Object.hasOwn(shape, key) ? unknownKeys(shape[key], value, [...path, key]) : [[...path, key]],
  );
}

/** In TOML a right key easily lands under the wrong heading, so that is tried before a misspelling. */
function suggestKey(path: string[], known: string[][]): string {
  const name = path.at(-1) ?? '';
  const homes = known.filter((key) => key.at(-1) === name).map((key) => key.slice(0, -1));
  // Several tables may have the key, and those in the same section are the likeliest.
  const near = homes.filter(([first]) => first === path[0]);
  const headings = (near.length > 0 ? near : homes).map((home) => `[${home.join('.')}]`);
  if (headings.includes('[]')) return ' It belongs at the top of the file, above every [section].';
  if (headings.length > 0) return ` It belongs under ${headings.join(' or ')}.`;
  const section = path.slice(0, -1).join('.');
  const siblings = known.filter((key) => key.slice(0, -1).join('.') === section).map((key) => key.at(-1) ?? '');
  const guess = siblings.find((key) => key.startsWith(`${name}_`)) ?? nearest(name, siblings);
  if (guess === undefined) return '';
  return ` Did you mean "${[...path.slice(0, -1), guess].join('.')}"?`;
}
