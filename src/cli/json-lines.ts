import type * as z from 'zod';
import { MusterError, messageOf } from '../errors.ts';
import type { Call } from './call.ts';

/** Reads JSON Lines on standard input, and checks every line before any is used. */
export async function readJsonLines<T>(call: Call, schema: z.ZodType<T>, shape: string): Promise<T[]> {
  const lines = (await call.input(`lines of ${shape}`)).split('\n');
  return lines.flatMap((line, index) => {
    if (line.trim() === '') return [];
    const refuse = (cause: string): MusterError =>
      new MusterError(`Line ${index + 1}: ${cause}. Each line must be ${shape}.`);
    let value: unknown;
    try {
      value = JSON.parse(line);
    } catch (error) {
      throw refuse(messageOf(error));
    }
    const { data, error } = schema.safeParse(value);
    if (error) throw refuse(`${error.issues[0]?.path.join('.') || 'the value'}: ${error.issues[0]?.message}`);
    return [data];
  });
}
