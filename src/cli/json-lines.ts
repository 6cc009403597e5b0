import type * as z from 'zod';
import { MusterError, messageOf } from '../errors.ts';
import { count } from '../text/count.ts';
import { jsonExcess } from '../text/json-excess.ts';
import type { Call } from './call.ts';

const MOST_LINES = 1_000_000;

/** Reads JSON Lines on standard input, and checks every line before any is used. */
export async function readJsonLines<T>(call: Call, schema: z.ZodType<T>, shape: string): Promise<T[]> {
  const lines = (await call.input(`lines of ${shape}`)).trimEnd().split(/\r\n?|\n/, MOST_LINES + 1);
  if (lines.length > MOST_LINES) {
    throw new MusterError(`The input is over ${count(MOST_LINES, 'line')}. Send it in smaller parts.`);
  }
  return lines.flatMap((line, index) => {
    if (line.trim() === '') return [];
    const refuse = (cause: string): MusterError =>
      new MusterError(`Line ${index + 1}: ${cause}. Each line must be ${shape}.`);
    const excess = jsonExcess(line);
    if (excess) throw refuse(`it ${excess}`);
    let value: unknown;
    try {
      value = JSON.parse(line.trim());
    } catch (error) {
      throw refuse(messageOf(error));
    }
    const { data, error } = schema.safeParse(value);
    if (error) throw refuse(`${error.issues[0]?.path.join('.') || 'the value'}: ${error.issues[0]?.message}`);
    return [data];
  });
}
