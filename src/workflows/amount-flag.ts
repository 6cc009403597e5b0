import type { Request } from '../engine/workflow.ts';
import { MusterError } from '../errors.ts';

/** The value of a flag that takes a whole number from 1 to `most`, if it was given. */
export function amountFlag({ flags }: Request, name: string, most: number): number | undefined {
  if (flags[name] === undefined) return undefined;
  const amount = /^\d+$/.test(`${flags[name]}`) ? Number(flags[name]) : 0;
  if (amount >= 1 && amount <= most) return amount;
  throw new MusterError(`--${name} takes a whole number from 1 to ${most}, not "${flags[name]}".`);
}
