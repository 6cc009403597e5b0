import { count } from './count.ts';

const MOST_DEPTH = 100;
const MOST_VALUES = 5_000_000;

/** Completes "<input> …" where JSON is past what is safe to parse and walk. It need not be valid. */
export function jsonExcess(json: string): string | undefined {
  let depth = 0;
  let values = 1;
  let quoted = false;
  for (let at = 0; at < json.length; at++) {
    const char = json[at];
    if (char === '"') quoted = !quoted;
    else if (quoted) at += Number(char === '\\');
    else if (char === '}' || char === ']') depth--;
    else if (char === ',' || char === '{' || char === '[') {
      if (char !== ',' && ++depth > MOST_DEPTH) return `is nested more than ${MOST_DEPTH} levels deep`;
      if (++values > MOST_VALUES) return `holds more than ${count(MOST_VALUES, 'value')}`;
    }
  }
  return undefined;
}
