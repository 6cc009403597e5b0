import { MusterError } from '../errors.ts';
import type { Call } from './call.ts';

export function idsOf(call: Call): string[] {
  const ids = splitAtCommas(call.request.words);
  if (ids.length === 0) throw new MusterError('Name a finding by its id, such as f3.');
  return ids;
}

export function splitAtCommas(values: readonly string[]): string[] {
  return values.flatMap((value) => value.toLowerCase().split(/[\s,]+/)).filter(Boolean);
}
