import * as z from 'zod';

/** One of some words, in any letter case. */
export function oneOf<const Words extends readonly [string, ...string[]]>(words: Words): z.ZodType<Words[number]> {
  const canonical = (value: unknown): unknown =>
    words.find((word) => typeof value === 'string' && word.toLowerCase() === value.trim().toLowerCase()) ?? value;
  return z.preprocess(canonical, z.enum(words));
}

/** Models write null, or an empty string, for a field that they have nothing for. */
export function optional<T>(schema: z.ZodType<T>): z.ZodOptional<z.ZodType<T | undefined>> {
  return z.preprocess((value) => (value === null || value === '' ? undefined : value), schema.optional()).optional();
}

export const sentence: z.ZodString = z.string().trim().min(1, 'must not be empty');

/** Reads a report part by part, so that one bad item costs neither the others nor a second return. */
export class ReportReader {
  readonly faults: string[] = [];

  constructor(private readonly report: Record<string, unknown>) {}

  field<T>(key: string, schema: z.ZodType<T>): T | undefined {
    return this.parse(key, schema, this.report[key]);
  }

  /** The valid items of a list, each passed through `take`, which may drop one by returning nothing. */
  list<T, Taken>(key: string, schema: z.ZodType<T>, take: (item: T, where: string) => Taken | undefined): Taken[] {
    const items = this.field(key, optional(z.array(z.unknown()))) ?? [];
    return items.flatMap((raw, index) => {
      const where = `${key}[${index}]`;
      const item = this.parse(where, schema, raw);
      const taken = item === undefined ? undefined : take(item, where);
      return taken === undefined ? [] : [taken];
    });
  }

  sentences(key: string): string[] {
    return this.list(key, sentence, (text) => text);
  }

  fault(message: string): undefined {
    this.faults.push(message);
  }

  private parse<T>(where: string, schema: z.ZodType<T>, value: unknown): T | undefined {
    const result = schema.safeParse(value, { reportInput: true });
    for (const { path, message, input } of result.error?.issues ?? []) {
      const problem = input === undefined ? 'is missing' : message.replace(/^Invalid (input|option): /, '');
      this.fault(`${[where, ...path].join('.')}: ${problem}`);
    }
    return result.data;
  }
}
